"""Where compiled code is kept between runs."""

import hashlib
import os
import pickle
import tempfile
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from .fingerprints import fingerprint

NUMBA_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
"""The settings of Numba that change the machine code."""
CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """The folder may be missing or read-only."""
    return Path(os.environ.get("RMFS_CACHE_DIR") or platformdirs.user_cache_dir("rmfs-gym"))


def is_cache_writable() -> bool:
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder()).close()
    except OSError:
        return False
    return True


class CodeCache(NullCache):
    """Keeps the machine code for each signature of a function in one file, with no index.

    A file's name is a digest of all that the code depends on, and its checksum covers that name.
    So a file that is damaged, half written or misplaced costs only the time to compile.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.name, self.fingerprint = function.__name__.strip("<>"), fingerprint(function)

    def path_for(self, signature: Any, codegen: Any) -> Path:
        settings = [repr(getattr(numba.config, name)) for name in NUMBA_SETTINGS]
        key = repr((self.fingerprint, [*map(str, signature)], codegen.magic_tuple(), settings))
        return cache_folder() / f"{self.name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.code"

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self.path_for(signature, context.codegen())
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum != checksum_of(path, pickled):
            return None
        try:
            stored_signature, compiled = pickle.loads(pickled)
        except (ImportError, AttributeError):  # A class that the code mentions has moved.
            return None
        return CompileResult._rebuild(context, *compiled) if stored_signature == signature else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # The code holds addresses of this process.
            return
        path = self.path_for(signature, compiled.codegen)
        draft, pickled = (
            path.with_suffix(f".{uuid.uuid4().hex}"),
            dumps((signature, compiled._reduce())),
        )
        with suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(checksum_of(path, pickled) + pickled)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)


def checksum_of(path: Path, pickled: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + pickled).digest()

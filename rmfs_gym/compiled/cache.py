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

import cloudpickle
import llvmlite.binding as llvm
import numba
import platformdirs
from numba.core.compiler import CompileResult

from .fingerprints import fingerprint

NUMBA_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")
"""The settings of Numba that change the machine code."""
CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    """The folder for compiled code, which may be missing or read-only."""
    return Path(os.environ.get("RMFS_CACHE_DIR") or platformdirs.user_cache_dir("rmfs-gym"))


def is_cache_writable() -> bool:
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache_folder()).close()
    except OSError:
        return False
    return True


def processor() -> tuple[Any, ...]:
    """What the code is compiled for: this machine's processor, unless Numba is told otherwise."""
    config = numba.config
    name = config.CPU_NAME or llvm.get_host_cpu_name()
    if config.CPU_FEATURES is not None:
        return llvm.get_process_triple(), name, config.CPU_FEATURES
    with suppress(RuntimeError):  # LLVM cannot read the features of every processor.
        name += llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), name, config.ENABLE_AVX


class CodeCache:
    """Keeps the machine code for each signature of a function in one file, with no index.

    A file's name is a digest of all that the code depends on, and its checksum covers that name.
    So a file that is damaged, half written or misplaced costs only the time to compile.
    """

    cache_path = None
    """Numba's statistics ask for the folder of its own cache."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.name, self.fingerprint = function.__name__.strip("<>"), fingerprint(function)

    def path_for(self, signature: Any) -> Path:
        settings = [repr(getattr(numba.config, name)) for name in NUMBA_SETTINGS]
        kinds = [*getattr(signature, "args", signature), getattr(signature, "return_type", None)]
        key = repr((self.fingerprint, [*map(str, kinds)], processor(), settings))
        return cache_folder() / f"{self.name}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.code"

    def has(self, signature: Any) -> bool:
        return os.path.isfile(self.path_for(signature))  # noqa: PTH113 - Path can raise

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        path = self.path_for(signature)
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
        path = self.path_for(signature)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        pickled = cloudpickle.dumps((signature, compiled._reduce()))
        with suppress(OSError):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(checksum_of(path, pickled) + pickled)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)


def checksum_of(path: Path, pickled: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + pickled).digest()

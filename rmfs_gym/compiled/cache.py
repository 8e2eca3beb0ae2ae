"""Where compiled code is kept between runs."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent.parent
WITHOUT_KERNELS = {"envs", "formats", "scenario", "view"}


@cache
def source_digest(package: Path = PACKAGE) -> str:
    """A digest of every source file that can end up in a kernel.

    Numba notices edits only in the file of the function that it caches, not in those it calls.
    """
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] not in WITHOUT_KERNELS:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def cache_folder() -> Path | None:
    """A writable folder for this version of the source, or None where there is none."""
    root = os.environ.get("RMFS_CACHE_DIR") or platformdirs.user_cache_dir("rmfs-gym")
    folder = Path(root) / source_digest()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder

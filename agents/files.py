"""Write files so that a crash leaves no half file."""

import csv
import errno
import io
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from rmfs_gym import InputError

FORMULA_STARTS = tuple("=+-@\t\r")
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
MAKE_ROOM = "Free some space. Then resume, or start again in a new folder."


def reason(error: OSError) -> str:
    return f"{error.strerror}. {MAKE_ROOM}" if error.errno in NO_ROOM else f"{error.strerror}."


def write_atomically(path: Path, content: str | bytes) -> None:
    with writing(path), draft_of(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


@contextmanager
def draft_of(path: Path) -> Iterator[BinaryIO]:
    """Open a file that takes the name `path` only once it has been written without an error."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, values: Any) -> None:
    write_atomically(path, json.dumps(values, indent=2, allow_nan=False) + "\n")


def write_csv(path: Path, header: list[str], rows: Iterable[list[Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in chain([header], rows):
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
    write_atomically(path, text.getvalue())


def as_text(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    is_number = name.removeprefix("-").replace(".", "", 1).isdecimal()
    return f"'{name}" if name.startswith(FORMULA_STARTS) and not is_number else name


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot create the folder {folder}: {reason(error)}") from None


def safe_name(text: str) -> str:
    return "".join(letter if letter.isalnum() or letter in "-_" else "_" for letter in text[:80])


@contextmanager
def writing(target: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {target}: {reason(error)}") from None

"""Turn a file into text, however it was saved."""

import codecs
from pathlib import Path

from ..errors import InputError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, most_mb: int) -> str:
    """The file's text, with `\\n` for every kind of line ending."""
    try:
        if path.stat().st_size > most_mb * 1e6:
            raise InputError(f"{path} is larger than the limit of {most_mb} MB.")
        text = decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path} is not a text file, or it is cut off.")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def decode(raw: bytes) -> str:
    for mark, encoding in MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    start = raw[:200]
    if start.count(0) > len(start) // 3:
        return raw.decode(
            "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
        )
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Some code page. Whichever it is, distinct bytes stay distinct, which is all that ids need.
        return raw.decode("cp1252", errors="backslashreplace")

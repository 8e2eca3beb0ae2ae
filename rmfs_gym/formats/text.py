"""Turn a file into text, however it was saved."""

import codecs
import re
import unicodedata
from contextlib import suppress
from itertools import islice
from pathlib import Path

from ..errors import InputError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]
GUESSED = "backslashreplace"
"""The error handler for a guessed code page. If the guess is wrong, distinct bytes stay distinct,
which is all that ids need."""
SAMPLE_BYTES = 2**22
FENCE = re.compile(rb"```\w*\n")
"""Matches the code fence around text that was copied from Markdown."""


def read_bytes(path: Path, most_mb: int, count: int = -1) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"Cannot read {path}: it is no ordinary file.")
        if path.stat().st_size > most_mb * 1e6:
            raise InputError(f"{path} is larger than the limit of {most_mb:,} MB.")
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_text(path: Path, most_mb: int) -> str:
    """The file's text, with `\\n` for every kind of line ending."""
    return read_utf8(path, most_mb).decode()


def read_utf8(path: Path, most_mb: int) -> bytearray:
    """A text file's content as UTF-8. It is converted in pieces, and so is in memory only once."""
    start, content = read_bytes(path, most_mb, SAMPLE_BYTES), bytearray(1)
    with suppress(UnicodeError):
        try:
            content = converted(path, wide_encoding(start) or "utf-8-sig", "strict")
        except UnicodeDecodeError:
            if not wide_encoding(start):
                content = converted(path, code_page(start), GUESSED)
    if 0 in content:
        raise InputError(f"{path} is not a text file, or it is cut off.")
    while content.endswith(b"\x1a"):
        content.pop()
    while content.startswith(codecs.BOM_UTF8):
        del content[: len(codecs.BOM_UTF8)]
    if FENCE.match(content) and (fence := content.rfind(b"\n```", -100)) > 0:
        del content[fence + 1 :], content[: content.find(b"\n")]
    return content


def converted(path: Path, encoding: str, errors: str) -> bytearray:
    content = bytearray()
    with path.open(encoding=encoding, errors=errors) as file:
        while piece := file.read(2**20) + file.readline():
            content += unicodedata.normalize("NFC", piece).encode()
    return content


def beginning(path: Path, most_mb: int) -> str:
    """The start of a file as text: enough to tell what kind of file it is."""
    try:
        return decode(read_bytes(path, most_mb, 2**20)).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeError:
        return ""


def stamp(path: Path) -> object:
    """A value that changes whenever the file does, for use in a cache key."""
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


def decode(raw: bytes) -> str:
    if encoding := wide_encoding(raw):
        return raw.decode(encoding)
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode(code_page(raw), GUESSED)


def wide_encoding(raw: bytes) -> str | None:
    for mark, encoding in MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:200]
    if start.count(0) <= len(start) // 3:
        return None
    return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"


def code_page(raw: bytes) -> str:
    """Guess the encoding of text that is not valid UTF-8.

    The guess is Windows-1252, unless the text makes no sense in it, or is UTF-8 with a stray byte.
    """
    from charset_normalizer import from_bytes

    sample = b"\n".join(islice((row for row in raw.splitlines() if not row.isascii()), 200))
    tried = sample.decode(errors="replace")
    if 2 * tried.count("\ufffd") <= sum(not letter.isascii() for letter in tried) > 0:
        return "utf-8-sig"
    if from_bytes(sample, cp_isolation=CODE_PAGES[:1]) or not re.search(rb"[\x80-\xff]{3}", sample):
        return CODE_PAGES[0]
    guess = from_bytes(sample, cp_isolation=CODE_PAGES).best()
    return guess.encoding if guess else CODE_PAGES[0]

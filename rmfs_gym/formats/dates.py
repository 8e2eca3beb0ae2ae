"""Read dates in the file's local time, working out whether the day or the month comes first."""

import math
import re
import warnings
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
from dateutil import parser

from ..errors import InputError, warn
from .cells import Array, Coder, Column, joined

DAY_S = 86_400
TEXTS_AT_ONCE = 100_000
EPOCH = datetime(1970, 1, 1)
SPREADSHEET_EPOCH_DAYS = 25_569
FIRST_SERIAL = 10_000
"""Numbers below this are not read as a spreadsheet's serial dates, which count days."""
NUMERIC_DATE = re.compile(r"\D*?(\d{1,2})[/.\- ]+(\d{1,2})[/.\- ]+\d{2,4}(?!\d)")
CLOCK = re.compile(
    r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([AaPp])\.?[Mm]\.?)?"
    r" ?(?:Z|UTC|GMT)? ?(?:[+-]\d\d(?::?\d\d)?(?!\d))?"
)
NUMBER = re.compile(r"\d+([.,]\d+)?")


def read_times(
    path: Path, texts: Sequence[str], day_first: bool | None, is_european: bool = False
) -> Array:
    """Seconds since 1970, or NaN for a text that is no date.

    With `is_european`, the day comes first if neither `day_first` nor the dates settle that.
    """
    coder, minutes_s = Coder(), []
    for first in range(0, len(texts), TEXTS_AT_ONCE):
        hours, past_s = to_the_hour(texts[first : first + TEXTS_AT_ONCE])
        coder.add(hours)
        minutes_s.append(past_s)
    full = coder.column()
    hours_s = read_distinct(path, full.texts, day_first, is_european)
    return hours_s[full.codes] + np.concatenate([[], *minutes_s])


def to_the_hour(texts: Sequence[str]) -> tuple[list[str], Array]:
    """Split times into texts with minutes and seconds set to zero, and the seconds past the hour.

    That leaves few distinct texts to parse.
    """
    whole = "\0".join(texts)
    if whole.count("\0") >= len(texts):
        return list(texts), np.zeros(len(texts))
    letters = np.frombuffer(bytearray(whole + "\0" * 7, "utf-8", "replace"), np.uint8)
    (colons,) = np.nonzero(letters == ord(":"))
    rows = np.searchsorted(np.flatnonzero(letters == 0), colons)
    is_first, past_s = np.diff(rows, prepend=-1) > 0, np.zeros(len(texts))
    at, rows = colons[is_first], rows[is_first]
    for unit_s in (60, 1):
        tens, ones = (letters[at + place] - ord("0") for place in (1, 2))
        fits = (letters[at] == ord(":")) & (tens < 6) & (ones < 10)
        at, rows = at[fits], rows[fits]
        past_s[rows] += unit_s * (10.0 * tens[fits] + ones[fits])
        letters[at + 1] = letters[at + 2] = ord("0")
        at += 3
    return letters[:-7].tobytes().decode().split("\0"), past_s


def read_distinct(
    path: Path, texts: Sequence[str], day_first: bool | None, is_european: bool
) -> Array:
    try:
        return np.fromiter(map(iso_s, texts), float, len(texts))
    except ValueError:
        pass
    # Cut before the hour. Both parts have far fewer distinct texts than the whole.
    cuts = [max(text.find(":") - 2, 0) if ":" in text else len(text) for text in texts]
    heads = Coder(text[:cut] for text, cut in zip(texts, cuts, strict=True)).column()
    tails = Coder(text[cut:] for text, cut in zip(texts, cuts, strict=True)).column()
    clocks = [CLOCK.search(tail) for tail in tails.texts]
    rests = Coder(c.string[c.end() :] if c else t for c, t in zip(clocks, tails.texts, strict=True))
    years = rests.column()
    days = joined([heads, Column(years.texts, years.codes[tails.codes])], " ")
    clocks_s = np.array([seconds_of(clock) if clock else 0.0 for clock in clocks])
    times_s = read_days(path, days.texts, day_first, is_european)[days.codes]
    return times_s + clocks_s[tails.codes]


def iso_s(text: str) -> float:
    if text[4:5] != "-":
        raise ValueError(text)
    moment = datetime.fromisoformat(text)
    return ((moment.replace(tzinfo=None) if moment.tzinfo else moment) - EPOCH).total_seconds()


def seconds_of(clock: re.Match[str]) -> float:
    hour, minute, second, half = clock.groups("")
    if int(hour) > 24 or int(minute) > 59:
        return math.nan
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    return 3600 * hours + 60 * int(minute) + float(second.replace(",", ".") or 0)


def read_days(path: Path, texts: Sequence[str], day_first: bool | None, is_european: bool) -> Array:
    def read_all(day_first: bool) -> Array:
        return np.array([day_s(text, day_first) for text in texts])

    numeric = [match for text in texts if (match := numeric_date(text))]
    shown = [first for date in numeric for first in (True, False) if int(date[2 - first]) > 12]
    if day_first is not None or shown or not numeric:
        return read_all(bool(shown and shown[0]) if day_first is None else day_first)
    times_s, other_s = read_all(False), read_all(True)
    doubt = (
        f"{path}: dates like '{numeric[0][0]}' can be read with the day or the month first. "
        "Say which with --set demand.day_first=true, or false."
    )
    shifts_s = (times_s - other_s)[~np.isnan(times_s - other_s)]
    if is_european and shifts_s.any():
        warn(f"{doubt} Going by the header, the day is first.")
        return other_s
    if len(set(shifts_s)) > 1:
        raise InputError(doubt)
    if shifts_s.any():
        warn(f"{doubt} The results are the same either way.")
    return times_s


def numeric_date(text: str) -> re.Match[str] | None:
    match = NUMERIC_DATE.match(text)
    return (
        match
        if match and not re.search(r"(?i)jan|feb|mar|apr|may|ju|aug|sep|oct|nov|dec", text)
        else None
    )


def day_s(text: str, day_first: bool) -> float:
    text = text.removesuffix(".0")
    if NUMBER.fullmatch(text) and not (text.isdigit() and len(text) in (8, 12, 14)):
        return number_s(float(text.replace(",", ".")))
    numeric = numeric_date(text)
    if numeric and int(numeric[2 if day_first else 1]) > 12:
        return math.nan
    try:
        with warnings.catch_warnings(action="ignore"):  # of time zone names
            plain = text[:100].strip("T, ") or "1970-01-01"
            moment = parser.parse(plain, default=EPOCH, dayfirst=bool(numeric) and day_first)
        return (moment.replace(tzinfo=None) - EPOCH).total_seconds()
    except (ValueError, ArithmeticError):
        return math.nan


def number_s(number: float) -> float:
    """Seconds since 1970, from a spreadsheet's day number or from Unix time in s or ms."""
    if FIRST_SERIAL <= number < 10 * FIRST_SERIAL:
        return round((number - SPREADSHEET_EPOCH_DAYS) * DAY_S)
    if 10**12 <= number < 10**13:
        return number / 1000
    return number if 10**8 <= number < 10**10 else math.nan

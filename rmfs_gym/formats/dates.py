"""Read dates, without guessing whether the day or the month comes first."""

import math
import re
import warnings
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from dateutil import parser

from ..errors import InputError, warn
from .cells import Array, Coder, Column, joined

DAY_S = 86_400
EPOCH = datetime(1970, 1, 1)
SPREADSHEET_EPOCH_DAYS = 25_569
NUMERIC_DATE = re.compile(r"\D*?(\d{1,2})[/.\- ]+(\d{1,2})[/.\- ]+\d{2,4}(?!\d)")
CLOCK = re.compile(
    r"(?<![\d:])(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([AaPp])\.?[Mm]\.?)?"
    r" ?(?:Z|UTC|GMT)? ?(?:([+-]\d\d):?(\d\d))?"
)
NUMBER = re.compile(r"\d+([.,]\d+)?")


def read_times(path: Path, texts: Sequence[str], day_first: bool | None) -> Array:
    """Seconds since 1970, or NaN for a text that is no date."""
    try:
        return np.fromiter(map(iso_s, texts), float, len(texts))
    except ValueError:
        pass
    # Cut before the hour. Both parts have far fewer distinct texts than the whole.
    cuts = [max(text.find(":") - 2, 0) if ":" in text else len(text) for text in texts]
    heads = Coder([text[:cut] for text, cut in zip(texts, cuts, strict=True)]).column()
    tails = Coder([text[cut:] for text, cut in zip(texts, cuts, strict=True)]).column()
    clocks = [CLOCK.search(tail) for tail in tails.texts]
    rests = Coder(c.string[c.end() :] if c else t for c, t in zip(clocks, tails.texts, strict=True))
    years = rests.column()
    days = joined([heads, Column(years.texts, years.codes[tails.codes])], " ")
    clocks_s = np.array([seconds_of(clock) if clock else 0.0 for clock in clocks])
    return read_days(path, days.texts, day_first)[days.codes] + clocks_s[tails.codes]


def iso_s(text: str) -> float:
    if text[4:5] != "-":
        raise ValueError(text)
    moment = datetime.fromisoformat(text)
    return moment.timestamp() if moment.tzinfo else (moment - EPOCH).total_seconds()


def seconds_of(clock: re.Match[str]) -> float:
    hour, minute, second, half, zone_h, zone_min = clock.groups("")
    if int(hour) > 24 or int(minute) > 59:
        return math.nan
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    zone_s = 3600 * int(zone_h) + 60 * int(zone_h[0] + zone_min) if zone_h else 0
    return 3600 * hours + 60 * int(minute) + float(second.replace(",", ".") or 0) - zone_s


def read_days(path: Path, texts: Sequence[str], day_first: bool | None) -> Array:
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
    if NUMBER.fullmatch(text) and not (text.isdigit() and len(text) in (8, 12, 14)):
        return number_s(float(text.replace(",", ".")))
    numeric = numeric_date(text)
    if numeric and int(numeric[2 if day_first else 1]) > 12:
        return math.nan
    try:
        with warnings.catch_warnings(action="ignore"):  # of time zone names, which count as UTC
            plain = text[:100].strip("T, ") or "1970-01-01"
            moment = parser.parse(plain, default=EPOCH, dayfirst=bool(numeric) and day_first)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return math.nan


def number_s(number: float) -> float:
    """A spreadsheet's count of days, or Unix time in seconds or milliseconds."""
    if 10**4 <= number < 10**5:
        return round((number - SPREADSHEET_EPOCH_DAYS) * DAY_S)
    if 10**12 <= number < 10**13:
        return number / 1000
    return number if 10**8 <= number < 10**10 else math.nan

"""Read a column of dates, without guessing whether the day or the month comes first."""

import re
import warnings
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path

from dateutil import parser

from ..errors import InputError

NUMERIC_DATE = re.compile(r"(\d{1,2})[/.\- ]+(\d{1,2})[/.\- ]+\d{2,4}(?!\d)")
SERIAL_DAY = re.compile(r"\d{5}([.,]\d+)?")
UNIX_TIME = re.compile(r"\d{10}(\.\d+)?|\d{13}")
SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
EPOCH = datetime(1970, 1, 1)


def read_times(path: Path, lines: Mapping[str, int], day_first: bool | None) -> dict[str, float]:
    """Seconds since 1970 for each text. `lines` gives the line on which each first stands."""

    def read_all(day_first: bool) -> dict[str, float]:
        times = {}
        for text, line in lines.items():
            try:
                times[text] = seconds(text, day_first)
            except (ValueError, OverflowError):
                raise InputError(f"{path}, line {line}: cannot read '{text}' as a date.") from None
        return times

    if day_first is not None:
        return read_all(day_first)
    numeric = [match for text in lines if (match := NUMERIC_DATE.match(text))]
    shown = {first for date in numeric for first in (True, False) if int(date[2 - first]) > 12}
    times = read_all(True in shown)
    if numeric and not shown:
        other = read_all(True)
        if sorted(times, key=times.__getitem__) != sorted(other, key=other.__getitem__):
            raise InputError(
                f"{path}: dates like '{numeric[0].string}' can be read with the day or the month "
                "first. Set demand.day_first to true or false."
            )
    return times


def seconds(text: str, day_first: bool) -> float:
    if SERIAL_DAY.fullmatch(text):
        return (SPREADSHEET_EPOCH + timedelta(float(text.replace(",", ".")))).timestamp()
    if UNIX_TIME.fullmatch(text):
        return float(text) / (1000 if text.isdigit() and len(text) == 13 else 1)
    numeric = NUMERIC_DATE.match(text)
    if numeric and int(numeric[2 if day_first else 1]) > 12:
        raise ValueError("day and month stand in another order than in the rest of the file")
    with warnings.catch_warnings(action="ignore"):  # of time zone names, which are taken as UTC
        moment = parser.parse(text, default=EPOCH, dayfirst=bool(numeric) and day_first)
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

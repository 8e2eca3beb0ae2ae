"""Read order times that are numbers since the start, as simulations and benchmarks write them."""

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, warn
from .cells import Array
from .dates import DAY_S, FIRST_SERIAL, NUMBER
from .headers import Header
from .order_columns import setting
from .roles import spaced

UNIT_NAMES = {
    0.001: "ms millisecond milliseconds",
    1: "s sec secs second seconds",
    60: "min mins minute minutes",
    3600: "h hr hrs hour hours",
    DAY_S: "day days",
}
SECONDS_IN = {name: seconds for seconds, names in UNIT_NAMES.items() for name in names.split()}
OTHER_UNIT = "For another unit, end the column's name with it: ms, min, h or days."
LONGEST_DAYS = 20 * 365
"""Numbers that are read as a spreadsheet's dates cause a warning if they span more days than
this."""


def elapsed_s(
    header: Header, columns: list[int], texts: Sequence[str], is_named: bool
) -> Array | None:
    """The seconds of each text, or None if the texts are dates.

    `is_named` says whether the user has named the time column.
    """
    if len(columns) > 1 or not any(map(NUMBER.fullmatch, texts[:100])):
        return None
    path, name = header.table.path, header.names[columns[0]]
    numbers = np.array(
        [float(t.replace(",", ".")) if NUMBER.fullmatch(t) else np.nan for t in texts]
    )
    if np.isnan(numbers).mean() > 0.5 or np.nanmax(numbers) >= 10**8:
        return None
    unit_s = SECONDS_IN.get(spaced(name).partition(" of ")[0].rpartition(" ")[2])
    # A single small number among a spreadsheet's day numbers is a missing date.
    are_small = (numbers < FIRST_SERIAL).sum() > min(1, len(numbers) - 1)
    if not are_small and unit_s in (None, DAY_S):
        serials = numbers[(numbers >= FIRST_SERIAL) & (numbers < 10 * FIRST_SERIAL)]
        if len(serials) and np.ptp(serials) > LONGEST_DAYS:
            warn(
                f"{path}: the numbers under '{name}' are read as a spreadsheet's dates, and span "
                f"{np.ptp(serials) / 365:.0f} years. If they are seconds, end its name with '_s'."
            )
        return None
    if unit_s is None and not is_named:
        raise InputError(
            f"{path}: '{name}' holds numbers such as {texts[0]:.20}, which are no dates. If they "
            f"are seconds since the start: {setting(header, 'time', columns)}. {OTHER_UNIT} To do "
            "without times: --set 'demand.columns.time=[]'"
        )
    if unit_s is None:
        warn(f"{path}: the numbers under '{name}' are read as seconds. {OTHER_UNIT}")
    return numbers * (unit_s or 1)

"""How a measure is shown in tables, charts and verdicts."""

import math
from typing import NamedTuple


class Column(NamedTuple):
    title: str
    measure: str
    digits: int
    scale: float = 1.0
    more_is_better: bool = False
    verb: str = ""
    """With `unit`, the verb makes a sentence of the form "<policy> picks 300 <unit>"."""
    unit: str = ""
    note: str = ""
    """Shown below a table in which the column is not all zero."""

    @property
    def compared(self) -> bool:
        """Whether a verdict can use this column.

        If so, tables show its change from the baseline.
        """
        return bool(self.verb)

    def shown(self, value: float) -> str:
        """A value of the measure, as text in the unit of the column's title."""
        return f"{value * self.scale:,.{self.digits}f}"

    def merit(self, value: float) -> float:
        """The value, signed so that higher is better. NaN ranks last."""
        if math.isnan(value):
            return -math.inf
        return value if self.more_is_better else -value

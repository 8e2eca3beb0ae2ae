"""A measure as tables, charts and verdicts show it."""

import math
from typing import NamedTuple


class Column(NamedTuple):
    title: str
    measure: str
    digits: int
    scale: float = 1.0
    more_is_better: bool = False
    verb: str = ""
    """With `unit`, it makes a sentence: "greedy picks 300 units an hour"."""
    unit: str = ""
    note: str = ""
    """Shown below a table in which the column is not all zero."""

    @property
    def compared(self) -> bool:
        """Whether a verdict can go by it. Its change from the baseline then stands beside it."""
        return bool(self.verb)

    def merit(self, value: float) -> float:
        """Higher is better."""
        if math.isnan(value):
            return -math.inf
        return value if self.more_is_better else -value

"""A decision as a person would look at it: the candidates, their scores, and which was taken."""

from collections.abc import Mapping
from typing import NamedTuple

Facts = Mapping[str, Mapping[str, tuple[str, float]]]
"""For each decision, what is shown of a candidate: a title, its feature, and the factor that undoes
the feature's scaling."""


class Row(NamedTuple):
    label: str
    location: int  # NOBODY if it has none
    score: float | None
    facts: list[float]
    rules: list[str]  # those that would take it


class Choice(NamedTuple):
    time_s: float
    kind: str
    station: int
    judge: str  # the rule that the scores are from; empty if they are the policy's own
    rows: list[Row]
    taken: int

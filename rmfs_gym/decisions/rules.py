"""The names of the decisions and of the classic rules."""

from dataclasses import astuple, dataclass
from enum import IntEnum
from typing import Self

from ..errors import InputError, look_up, unknown


class Named(IntEnum):
    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


class Decision(Named):
    ORDER = 0
    POD = 1
    STORAGE = 2


class Rule(Named):
    RANDOM = 0
    FCFS = 1
    DUE_TIME = 2
    FAST_LANE = 3
    COMMON_LINES = 4
    POD_MATCH = 5
    NEAREST = 6
    PILE_ON = 7
    DEMAND = 8
    LATENESS = 9
    AGE = 10
    FIXED = 11
    STATION_BASED = 12
    CLASS = 13
    POD_BATCH = 14
    EMPTIEST = 15
    LEAST_DEMAND = 16


def by_label(names: str) -> dict[str, Rule]:
    return {name: Rule[name.upper().replace("-", "_")] for name in names.split()}


RULES_OF = {
    "order": by_label("random fcfs due-time fast-lane common-lines pod-match"),
    "pod": by_label("random nearest pile-on demand lateness age"),
    "storage": by_label("random fixed nearest station-based class"),
    "replenishment station": by_label("random pod-batch"),
    "replenishment pod": by_label("random emptiest nearest least-demand class"),
}

BENCHMARK_SETS = {
    "demand": "due-time/demand/fixed/pod-batch/least-demand",
    "speed": "fast-lane/lateness/nearest/pod-batch/emptiest",
    "nearest": "fcfs/nearest/nearest/random/nearest",
    "class": "common-lines/age/class/pod-batch/class",
    "greedy": "pod-match/pile-on/station-based/pod-batch/emptiest",
    "random": "random/random/random/random/random",
}


@dataclass(frozen=True)
class RuleSet:
    """A rule for each decision."""

    order: Rule = Rule.POD_MATCH
    pod: Rule = Rule.NEAREST
    storage: Rule = Rule.NEAREST
    replenishment_station: Rule = Rule.POD_BATCH
    replenishment_pod: Rule = Rule.EMPTIEST

    @classmethod
    def parse(cls, name: str) -> Self:
        """From a benchmark set's name, or from three or five rules joined by slashes."""
        text = name.strip().lower()
        parts = [part.strip() for part in BENCHMARK_SETS.get(text, text).split("/")]
        if len(parts) == 1:
            raise InputError(unknown("rule set", name, BENCHMARK_SETS))
        if len(parts) not in (3, 5):
            raise InputError(
                f"'{name}' names {len(parts)} rules. Give three (order/pod/storage), "
                "or five with those for replenishment (.../station/pod)."
            )
        pairs = zip(parts, RULES_OF.items(), strict=False)
        rules = cls(*(look_up(f"{what} rule", part, known) for part, (what, known) in pairs))
        if (rules.replenishment_station, rules.replenishment_pod) == (Rule.POD_BATCH, Rule.NEAREST):
            raise InputError(
                "For replenishment, pod-batch needs the pod first and nearest the station first. "
                "Use random/nearest."
            )
        return rules

    def __str__(self) -> str:
        rules = astuple(self)
        shown = rules[:3] if rules[3:] == astuple(RuleSet())[3:] else rules
        return "/".join(rule.label for rule in shown)

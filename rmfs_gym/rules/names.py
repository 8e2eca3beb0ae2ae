"""The names of the decisions and of the classic rules."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from typing import Any, ClassVar, Self

from ..decisions import Named, Rules
from ..decisions.rules import RuleGrid
from ..errors import InputError, look_up, unknown
from ..importing import IMPORT_PATH, import_object
from . import own
from .own import OwnRule


class Decision(Named):
    ORDER = 0
    POD = 1
    STORAGE = 2
    MOVE = 3
    FLEET = 4
    RESTOCK = 5
    CHARGE = 6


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
    CACHE = 17
    UTILITY = 18
    STAY = 19
    DEMAND_DEPENDENT = 20
    COST_DEPENDENT = 21
    STATE_DEPENDENT = 22
    THRESHOLD = 23
    OPPORTUNITY = 24
    OWN = own.OWN  # whichever user's rule the rule set has for the decision


def by_label(names: str) -> dict[str, Rule]:
    return {name: Rule[name.upper().replace("-", "_")] for name in names.split()}


RULES_OF = {
    "order": by_label("random fcfs due-time fast-lane common-lines pod-match"),
    "pod": by_label("random nearest pile-on demand lateness age"),
    "storage": by_label("random fixed nearest station-based class cache utility"),
    "move": by_label("stay cache utility"),
    "fleet": by_label("fixed demand-dependent cost-dependent state-dependent"),
    "charge": by_label("threshold opportunity"),
    "replenishment station": by_label("random pod-batch"),
    "replenishment pod": by_label("random emptiest nearest least-demand class"),
}
SORTING_RULES = (Rule.CACHE, Rule.UTILITY)
"""As storage rules, these need every pod's score, which is maintained only on request."""
IN_A_ROW = ("order", "pod", "storage", "replenishment station", "replenishment pod")
BY_KEY = ("move", "fleet", "charge")

BENCHMARK_SETS = {
    "demand": "due-time/demand/fixed/pod-batch/least-demand",
    "speed": "fast-lane/lateness/nearest/pod-batch/emptiest",
    "nearest": "fcfs/nearest/nearest/random/nearest",
    "class": "common-lines/age/class/pod-batch/class",
    "greedy": "pod-match/pile-on/station-based/pod-batch/emptiest",
    "random": "random/random/random/random/random",
}
OWN_FIELDS = {"order": "order", "pod": "pod", "storage": "storage", "restock": "replenishment_pod"}
"""For each decision that a user's rule can take, its field in a rule set."""


def rule_named(what: str, name: str) -> Any:
    """A classic rule, or a user's own as `module:function`."""
    if not IMPORT_PATH.fullmatch(name):
        return look_up(f"{what} rule", name.lower(), RULES_OF[what])
    found = import_object(name, "rule")
    if not isinstance(found, OwnRule):
        raise InputError(f"'{name}' is no compiled rule. Decorate it with @rmfs_gym.rule(...).")
    if OWN_FIELDS[found.decision] != what.replace(" ", "_"):
        right = str(RuleSet.with_own(found)).replace(found.label, name)
        raise InputError(
            f"'{name}' is a {found.decision} rule, and stands in the place of the {what} rule. "
            f"Write {right}."
        )
    return found


@dataclass(frozen=True)
class RuleSet(Rules):
    """A rule for each decision. A user's rule can take any decision in `OWN_FIELDS`."""

    order: Rule = Rule.POD_MATCH
    pod: Rule = Rule.NEAREST
    storage: Rule = Rule.NEAREST
    move: Rule = Rule.UTILITY
    fleet: Rule = Rule.COST_DEPENDENT
    charge: Rule = Rule.OPPORTUNITY
    replenishment_station: Rule = Rule.POD_BATCH
    replenishment_pod: Rule = Rule.EMPTIEST
    named_sets: ClassVar = BENCHMARK_SETS

    @property
    def restock(self) -> Rule:
        return self.replenishment_pod

    @property
    def own(self) -> dict[Decision, OwnRule]:
        rules: dict[Decision, Any] = {kind: self.of(kind) for kind in Decision}
        return {kind: rule for kind, rule in rules.items() if isinstance(rule, OwnRule)}

    @classmethod
    def with_own(cls, rule: OwnRule) -> Self:
        """A rule set with this user's rule, and the default rules for the other decisions."""
        field: dict[str, Any] = {OWN_FIELDS[rule.decision]: rule}
        return cls(**field)

    def without_own(self) -> Self:
        fields = (OWN_FIELDS[rule.decision] for rule in self.own.values())
        return replace(self, **{name: getattr(RuleSet, name) for name in fields})

    @classmethod
    def known(cls) -> Mapping[str, Mapping[str, Named]]:
        return RULES_OF

    @classmethod
    def in_a_row(cls, grid: RuleGrid) -> list[list[str]]:
        listed = {kind.label: [rule.label for rule in rules] for kind, rules in grid.items()}
        return [listed.get(what) or list(RULES_OF[what]) for what in IN_A_ROW]

    @classmethod
    def expand(cls, name: str, grid: RuleGrid) -> list[str]:
        """Expand a name, omitting Pod-Batch with Nearest: each needs the other's choice first."""
        names = super().expand(name, grid)
        return [n for n in names if n == name or "/pod-batch/nearest" not in n]

    @classmethod
    def parse(cls, name: str) -> Self:
        """Parse a benchmark set's name, or three or five rule names joined by slashes.

        The rules for moves, the fleet and charging may follow, as in `fcfs/age/cache,move=cache`.
        """
        head, *options = (part.strip() for part in name.split(","))
        text = head.lower()
        parts = [part.strip() for part in BENCHMARK_SETS.get(text, head).split("/")]
        if IMPORT_PATH.fullmatch(head) and not options:
            found = import_object(head, "rule")
            what = OWN_FIELDS[found.decision] if isinstance(found, OwnRule) else "pod"
            return cls.with_own(rule_named(what.replace("_", " "), head))
        if len(parts) == 1 and any(text in rules for rules in RULES_OF.values()):
            raise InputError(f"'{name}' is one rule. Name three, as in {cls()}.")
        if len(parts) == 1:
            raise InputError(unknown("rule set", text, BENCHMARK_SETS))
        if len(parts) not in (3, 5):
            raise InputError(
                f"'{name}' names {len(parts)} rules. Give three (order/pod/storage), "
                "or five with those for replenishment (.../station/pod)."
            )
        named = dict(zip(IN_A_ROW, parts, strict=False))
        for option in options:
            key, _, value = (part.strip() for part in option.lower().partition("="))
            if key not in BY_KEY:
                raise InputError(unknown("option of a rule set", key, BY_KEY))
            named[key] = value
        rules = cls(**{what.replace(" ", "_"): rule_named(what, n) for what, n in named.items()})
        if (rules.replenishment_station, rules.replenishment_pod) == (Rule.POD_BATCH, Rule.NEAREST):
            raise InputError(
                "For replenishment, pod-batch needs the pod first and nearest the station first. "
                "Use random/nearest."
            )
        return rules

    def __str__(self) -> str:
        rules, usual = (dict(zip(RULES_OF, astuple(r), strict=True)) for r in (self, RuleSet()))
        is_usual = all(rules[what] == usual[what] for what in IN_A_ROW[3:])
        row = "/".join(rules[what].label for what in IN_A_ROW[: 3 if is_usual else 5])
        keyed = [f"{key}={rules[key].label}" for key in BY_KEY if rules[key] != usual[key]]
        return ",".join([row, *keyed])

"""Which simulation runs which kind of scenario."""

from collections.abc import Collection, Sequence

from ..decisions import Batch, RuleSet
from ..realtime import RealtimeBatch
from ..scenario import Scenario

SIMULATIONS = {"realtime": RealtimeBatch}
DEFAULT_SCENARIOS = {"realtime": "realtime-lean"}
DEFAULT_CANDIDATES = 16


def make_batch(
    scenario: Scenario,
    size: int,
    decisions: Collection[str] | None = None,
    candidates: int = DEFAULT_CANDIDATES,
    rules: RuleSet | Sequence[RuleSet] | None = None,
    threads: int | None = None,
) -> Batch:
    return SIMULATIONS[scenario.kind](scenario, size, decisions, candidates, rules, threads)

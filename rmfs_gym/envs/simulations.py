"""Which simulation runs which kind of scenario."""

from collections.abc import Callable, Collection, Sequence

from ..decisions import Batch, RuleSet
from ..realtime import RealtimeBatch
from ..scenario import Scenario
from ..wave import WaveBatch

SIMULATIONS: dict[str, type[Batch]] = {
    "realtime": RealtimeBatch,
    "wave": WaveBatch,
}
DEFAULT_SCENARIOS = {"realtime": "realtime-lean", "wave": "wave-medium"}
DEFAULT_CANDIDATES = 16


def make_batch(
    scenario: Scenario,
    size: int,
    decisions: Collection[str] | None = None,
    candidates: int = DEFAULT_CANDIDATES,
    rules: RuleSet | Sequence[RuleSet] | None = None,
    threads: int | None = None,
) -> Batch:
    simulation: Callable[..., Batch] = SIMULATIONS[scenario.kind]
    return simulation(scenario, size, decisions, candidates, rules, threads)

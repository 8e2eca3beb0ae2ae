"""What a slotting is fitted to, and how it is judged."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from rmfs_gym import InputError, load_scenario
from rmfs_gym.demand.history import FEWEST_ORDERS, history_of, orders_until
from rmfs_gym.envs import description_for
from rmfs_gym.formats.order_file import OrderFile
from rmfs_gym.realtime.description import RealtimeV0
from rmfs_gym.realtime.setup.capacity import with_room_for
from rmfs_gym.scenario import RealtimeScenario

from ...evaluation.names import PolicyName, environment_for
from ...pages.drawing import Chart
from ...pages.page import Section
from ...playing.base import Policy
from ...reading import say_files_read
from ..orders import check_is_orders, has_later_orders
from ..outcome import Outcome, Paths, Request
from . import judging
from .goods import goods_of
from .pictures import togetherness_chart
from .scenarios import changed, with_even_units, write_scenario
from .trials import trial

POLICY = "pod-match/pile-on/nearest"
CONTENTS, SCENARIO, MOVES = "contents.csv", "scenario.yaml", "moves.csv"
RANDOM, SLOTTED = "random placing", "slotted"


@dataclass(frozen=True)
class Study:
    request: Request
    scenario: RealtimeScenario
    """The baseline's scenario."""
    history: OrderFile
    policy: Policy
    has_enough_orders: bool

    @property
    def fitted(self) -> int:
        is_split = self.history.orders >= FEWEST_ORDERS
        return orders_until(self.history, "validation") if is_split else self.history.orders

    def beside(
        self, baseline: str, slotted: RealtimeScenario, paths: Paths
    ) -> dict[str, RealtimeScenario]:
        """Write the slotted scenario, and return it as read back, together with the baseline."""
        name = f"{self.scenario.name.removesuffix('-slotted')}-slotted"
        written = write_scenario(paths[SCENARIO], changed(slotted, {"name": name}))
        return {baseline: self.scenario, SLOTTED: written}

    def chart(self, scenarios: dict[str, RealtimeScenario]) -> Chart:
        return togetherness_chart(scenarios, self.history, self.fitted % self.history.orders)

    def outcome(
        self, trials: judging.Trials, line: str, facts: dict[str, Any], charts: list[Chart]
    ) -> Outcome:
        later = self.history.orders - self.fitted
        orders = f"{later:,} later order{'s' * (later > 1)}" if later else "the fitted orders"
        lines = [judging.verdict(trials, orders), line]
        judging.check_replenishment(trials, facts.get("puts", 1) / facts.get("random_puts", 1))
        facts |= {"policy": self.request.policy or POLICY, "later_orders": later}
        facts |= {
            "judged_on_enough_orders": self.has_enough_orders and bool(trials),
            **judging.facts_of(trials),
        }
        tables = [judging.table_of(trials)] * bool(trials)
        section = Section(f"Simulated under {facts['policy']}", tables=tables, charts=charts)
        return Outcome(lines, facts, [section])


def scenario_for(request: Request) -> RealtimeScenario:
    given = load_scenario(request.scenario or RealtimeV0.default_scenario)
    if description_for(given).id != RealtimeV0.id:
        raise InputError(f"'{given.name}' is no real-time warehouse. Take one like realtime-lean.")
    own: dict[str, Any] = {"demand.part": None, "stock.contents": request.contents}
    own |= {} if request.contents else {"replenishment.restock": "by-policy"}
    for key in own.keys() & request.changes.keys():
        raise InputError(f"Slotting sets {key} itself. Leave it out.")
    if describes_contents(given, request):
        del own["stock.contents"]
    files: dict[str, Any] = {"orders": request.file, "layout": request.layout}
    scenario = cast(RealtimeScenario, load_scenario(given, request.changes | own, **files))
    if scenario.demand.replay:
        raise InputError("A replay has no later orders to judge by. Set demand.replay=false.")
    return scenario


def describes_contents(scenario: Any, request: Request) -> bool:
    """Whether the scenario already names the file of `--contents`.

    Its pods and lots then stay as they are, though the file alone would imply others.
    """
    own, asked = scenario.stock.contents, request.contents
    return bool(own and asked and Path(own).resolve() == asked.resolve())


def study_for(request: Request) -> Study:
    scenario = scenario_for(request)
    check_is_orders(request.file, scenario.demand)
    say_files_read(scenario)
    history = history_of(scenario.demand)
    assert history
    if history.orders < FEWEST_ORDERS:
        scenario = changed(scenario, {"demand.part": "all"})
    if not request.contents:
        scenario = with_even_units(scenario)
        goods_of(scenario, history)  # refuses more SKUs than the pods have places for
        scenario = with_room_for(scenario, len(history.names))
    name = PolicyName(request.policy or POLICY)
    env = environment_for(scenario, None, [name.loaded])
    policy = name.resolve(env, scenario, env.reward_or_default(None))()
    # This compiles the simulation before the clock starts, and refuses what it cannot run.
    trial(policy, scenario, judging.SEEDS[:1], warmup_h=0, measured_h=0.01)
    return Study(request, scenario, history, policy, has_later_orders(history))

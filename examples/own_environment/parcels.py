"""An environment of one's own: each round, load one of four parcels, which are paid by weight.

In this folder: rmfs train --env parcels:Parcels-v0 --steps 50000
"""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal, NamedTuple

from rmfs_gym.compiled import Array, Float32, Record, entry_point, kernel
from rmfs_gym.compiled.draws import uniform
from rmfs_gym.decisions import Batch, Named, Rules
from rmfs_gym.decisions.commands import command_loop
from rmfs_gym.decisions.turn import Turn, add_option, decision_key
from rmfs_gym.envs import Column, Description, register
from rmfs_gym.scenario import Scenario

PARCELS = 4


class ParcelScenario(Scenario):
    kind: Literal["parcels"] = "parcels"
    rounds: int = 10


class Decision(Named):
    PARCEL = 0


class Rule(Named):
    FIRST = 0
    LAST = 1


@dataclass(frozen=True)
class ParcelRules(Rules):
    parcel: Rule = Rule.FIRST


class Candidate(Record):
    valid: Float32
    parcel_kg: Float32


class Context(Record):
    elapsed: Float32


class Van(Record):
    rounds: int
    loaded_kg: float


class Depot(NamedTuple):
    van: Van
    parcel_kg: Array
    # The arrays of the protocol:
    turn: Turn
    learned: Array
    applies: Array
    rules: Array
    options: Array
    candidates: Array
    rule_rows: Array
    observation: Array
    weights: Array
    unreported: Array
    step_terms: Array


@kernel
def load_tables(depot):
    """There is nothing large enough to be worth loading ahead."""


@kernel
def open_depot(depot):
    depot.van.loaded_kg = 0.0


@kernel
def proceed(depot):
    depot.turn.ended = depot.turn.decisions == depot.van.rounds
    for parcel in range(0 if depot.turn.ended else PARCELS):
        depot.parcel_kg[parcel] = uniform(decision_key(depot), parcel)
        add_option(depot, parcel).heuristic = -parcel


@kernel
def observe(depot):
    depot.observation[:] = 0
    for row in range(depot.turn.candidates):
        depot.observation[2 * row] = 1
        depot.observation[2 * row + 1] = depot.parcel_kg[depot.options[depot.candidates[row]].id]
    depot.observation[-1] = depot.turn.decisions / depot.van.rounds


@kernel
def is_legal(depot, parcel):
    return 0 <= parcel < PARCELS


@kernel
def load(depot, parcel):
    depot.van.loaded_kg += depot.parcel_kg[parcel]
    depot.unreported[0] += depot.parcel_kg[parcel]


@kernel
def preference(rule, option):
    return float(-option.id if rule == Rule.FIRST else option.id), 0.0


execute_all = command_loop(load_tables, open_depot, proceed, observe, is_legal, load, preference)


@entry_point
def step_depots(batch, buffers, counters, thread):
    execute_all(batch, buffers, counters, thread)


class ParcelBatch(Batch):
    step_kernel, candidate_row, context_row = step_depots, Candidate, Context
    decision_kinds, rule_names, rule_set = Decision, Rule, ParcelRules
    terms, terminates = ("kg",), True

    def __init__(self, scenario, *settings):
        super().__init__(scenario, *settings)
        self.state = Depot(**self.allocate({"van": (Van,), "parcel_kg": (float, PARCELS)}, PARCELS))
        self.state.van["rounds"] = scenario.rounds

    @classmethod
    def rule_grid(cls, scenario):
        return {Decision.PARCEL: list(Rule)}

    def measures(self, slot):
        return {"loaded_kg": float(self.state.van["loaded_kg"][slot])}

    def ledger(self, slot):
        return {"measured": {"kg": self.measures(slot)["loaded_kg"]}}

    def elapsed(self):
        return self.state.turn["decisions"] / self.scenario.rounds


class Parcels(Description):
    id = "Parcels-v0"
    scenario_type, batch_type = ParcelScenario, ParcelBatch
    default_scenario = str(Path(__file__).with_suffix(".yaml"))
    rewards: ClassVar = {"weight": {"kg": 1.0}}
    measures: ClassVar = {"loaded_kg": "The weight of the parcels that were loaded."}

    def columns(self, scenario, reward):
        return [Column("kg", "loaded_kg", 1, more_is_better=True, verb="loads", unit="kg")]


register(Parcels())

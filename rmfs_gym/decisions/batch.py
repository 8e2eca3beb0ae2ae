"""Many warehouses of one scenario, stepped together by one compiled call."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple
from functools import cached_property
from numbers import Integral
from typing import Any, ClassVar

import numpy as np

from ..compiled import Array, Record
from ..compiled.kernels import EntryPoint
from ..compiled.threads import Crew, available_cores
from ..errors import InputError, look_up
from ..seeds import checked_seed
from .memory import Layout, allocate
from .options import Option
from .rules import RULES_OF, SORTING_RULES, Decision, Rule, RuleSet
from .turn import Command, Turn

DECISIONS = {decision.label: decision for decision in Decision}
MOST_CANDIDATES = 256
WAREHOUSES_PER_THREAD = 16
"""With fewer, handing a step to another thread takes longer than the step."""

Slots = Array | slice | int
ALL = slice(None)
RuleGrid = Mapping[Decision, Collection[Rule]]


class Batch(ABC):
    """Each warehouse has a slot: a row in every array of `state`."""

    step_kernel: ClassVar[EntryPoint]
    candidate_row: ClassVar[type[Record]]
    context_row: ClassVar[type[Record]]
    terms: ClassVar[tuple[str, ...]]
    """What a reward is made of. The first counts the work that is done."""
    rewards: ClassVar[dict[str, dict[str, float]]]
    """The weights on the terms that each named reward stands for."""
    objectives: ClassVar[dict[str, dict[str, int]]]
    """Where a named reward aims at a ratio: the measures in it, with their exponents."""
    further_rules: ClassVar[Collection[Rule]] = ()
    """Those that can be named in any scenario, also where its grid leaves them out."""
    terminates: ClassVar[bool]
    """Whether an episode has a natural end, or is cut off."""
    scenario: Any
    state: Any
    size: int
    candidates: int
    decisions: set[Decision]
    grid: RuleGrid
    rules: Sequence[RuleSet]
    threads: int
    started: Array

    def __init__(
        self,
        scenario: Any,
        size: int,
        decisions: Collection[str] | None,
        candidates: int,
        rules: RuleSet | Sequence[RuleSet] | None,
        threads: int | None,
    ) -> None:
        if not isinstance(size, Integral) or size < 1:
            raise InputError(f"A batch needs at least one warehouse, not {size!r}.")
        self.rules = rules if isinstance(rules, Sequence) else [rules or RuleSet()] * size
        self.scenario, self.grid = scenario, self.rule_grid(scenario)
        for rule_set in set(self.rules):
            self.check_rules(scenario, rule_set)
        sorts = any(rule_set.storage in SORTING_RULES for rule_set in self.rules)
        fewest = max(len({*known} - {Rule.FAST_LANE}) for known in self.listed(sorts).values())
        if not (isinstance(candidates, Integral) and fewest <= candidates <= MOST_CANDIDATES):
            raise InputError(
                f"candidates must be from {fewest}, which holds every rule's choice, "
                f"to {MOST_CANDIDATES}, not {candidates!r}."
            )
        if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
            raise InputError(f"threads must be at least 1, not {threads!r}.")
        self.decisions = self.checked_decisions(decisions)
        self.size, self.candidates = int(size), int(candidates)
        busy = size // WAREHOUSES_PER_THREAD if self.decisions else size
        self.threads = int(min(threads or max(1, min(available_cores(), busy)), size))
        self.started = np.zeros(size, bool)

    @classmethod
    @abstractmethod
    def rule_grid(cls, scenario: Any) -> RuleGrid:
        """The decisions that come up in the scenario, each with the rules that it calls for."""

    @classmethod
    def check_rules(cls, scenario: Any, rules: RuleSet) -> None:
        for decision, known in cls.rule_grid(scenario).items():
            if (rule := astuple(rules)[decision]) not in (*known, *cls.further_rules):
                raise InputError(
                    f"The {decision.label} rule '{rule.label}' does not apply to this scenario. "
                    f"Choose from: {', '.join(other.label for other in known)}."
                )

    def checked_decisions(self, names: Collection[str] | None) -> set[Decision]:
        if names is None:
            return set(self.grid)
        names = [names] if isinstance(names, str) else names
        asked = {look_up("decision", name, DECISIONS) for name in names}
        if asked and not asked & set(self.grid):
            raise InputError(no_such_decision(self.scenario, names))
        return asked & set(self.grid)

    def listed(self, sorts: bool) -> RuleGrid:
        """The rules whose choices are on the list, which depends on the storage rule in use."""
        storage = {*self.grid[Decision.STORAGE], *(SORTING_RULES if sorts else ())}
        return {**self.grid, Decision.STORAGE: storage}

    def rules_of(self, decision: Decision, slot: int) -> dict[str, Rule]:
        return {rule.label: rule for rule in Rule if self.state.applies[slot, decision, rule]}

    def allocate(self, layout: Layout, most_options: int) -> dict[str, Any]:
        """A simulation's own arrays, and those that `Deciding` asks of it."""
        protocol: Layout = {
            "turn": (Turn,),
            "learned": (np.bool_, len(Decision)),
            "applies": (np.bool_, len(Decision), len(Rule)),
            "rules": (np.int32, len(RULES_OF)),
            "options": (Option, most_options),
            "candidates": (np.int32, self.candidates),
            "rule_rows": (np.int32, len(Rule)),
            "observation": (np.float32, self.observation_size),
            "weights": (np.float64, len(self.candidate_row.fields)),
            "unreported": (np.float64, len(self.terms)),
            "step_terms": (np.float64, len(self.terms)),
        }
        fields = allocate(self.size, {**layout, **protocol})
        fields["learned"][:] = [kind in self.decisions for kind in Decision]
        for applies, rules in zip(fields["applies"], self.rules, strict=True):
            for decision, known in self.listed(rules.storage in SORTING_RULES).items():
                applies[decision, list(known)] = True
        fields["rules"][:] = [astuple(rules) for rules in self.rules]
        return fields

    @classmethod
    def observation_size_for(cls, candidates: int) -> int:
        return candidates * len(cls.candidate_row.fields) + len(cls.context_row.fields)

    @property
    def observation_size(self) -> int:
        return self.observation_size_for(self.candidates)

    @property
    def ended(self) -> Array:
        return self.state.turn["ended"]

    def masks(self, slots: Slots = ALL) -> Array:
        return np.arange(self.candidates) < self.state.turn["candidates"][slots, None]

    def candidate_ids(self, slot: int) -> Array:
        """The id of the choice that each valid row stands for."""
        rows = self.state.candidates[slot, : self.state.turn["candidates"][slot]]
        return self.state.options["id"][slot, rows]

    def rule_actions(self, rules: RuleSet) -> Array:
        """The row that these rules would take in each warehouse."""
        by_decision = np.array(astuple(rules))
        return self.state.rule_rows[np.arange(self.size), by_decision[self.state.turn["decision"]]]

    def score_by(self, weights: Array) -> None:
        """Let a row of weights take each warehouse's decisions. A reset then plays it through."""
        self.state.weights[:], self.state.turn["is_scored"] = weights, True

    def reset(self, seeds: Sequence[int], slots: Slots = ALL) -> None:
        """Start episodes, and run each to the agent's first decision."""
        self.run(Command.RESET, [checked_seed(seed) for seed in seeds], slots)
        self.started[slots] = True

    def reset_to_following_seeds(self, slots: Slots) -> None:
        self.run(Command.RESET_TO_FOLLOWING_SEED, 0, slots)

    def step(self, rows: Array | int, slots: Slots = ALL) -> None:
        """Take a row of each list. The caller has checked that they lie within it."""
        self.run(Command.TAKE_CANDIDATE, rows, slots)

    def step_by_id(self, ids: Array | int, slots: Slots = ALL) -> None:
        """Take any legal choice, listed or not."""
        if not self.started[slots].all():
            raise InputError("Call reset before the first step.")
        self.run(Command.TAKE_ID, ids, slots)
        for turn in self.state.turn[self.state.turn["refused"]]:
            kind = Decision(turn["decision"]).label
            raise InputError(f"{turn['argument']} is no legal choice for this {kind} decision.")

    def copy_from(self, source: "Batch", slot: int, seeds: Sequence[int]) -> None:
        """Fill every slot with one of `source`'s warehouses, each with a future of its own."""
        if [rows.shape[1:] for rows in arrays(self)] != [rows.shape[1:] for rows in arrays(source)]:
            raise InputError("A warehouse can be copied only to a batch with the same settings.")
        for mine, theirs in zip(arrays(self), arrays(source), strict=True):
            mine[:] = theirs[slot]
        self.state.turn["future_seed"] = [checked_seed(seed) for seed in seeds]
        self.started[:] = source.started[slot]

    def run(self, command: Command, arguments: Any, slots: Slots) -> None:
        commands, argument_field = self.inbox
        commands[slots], argument_field[slots] = command.value, arguments
        self.crew.run()

    @cached_property
    def inbox(self) -> tuple[Array, Array]:
        return self.state.turn["command"], self.state.turn["argument"]

    @cached_property
    def crew(self) -> Crew:
        return Crew(self.step_kernel, self.state, self.threads)

    def __getstate__(self) -> dict[str, Any]:
        """Without the views, which a copy would detach from its state, and the threads."""
        return {k: v for k, v in vars(self).items() if k not in ("inbox", "crew")}

    @abstractmethod
    def measures(self, slot: int) -> dict[str, float]:
        """The results of an episode that has ended."""

    @abstractmethod
    def ledger(self, slot: int) -> dict[str, dict[str, float]]:
        """Each term's amounts in the warm-up, in the measured time and in open commitments."""

    @abstractmethod
    def elapsed(self) -> Array:
        """The share of each episode that has passed."""


def no_such_decision(scenario: Any, names: Collection[str]) -> str:
    return (
        f"The scenario '{scenario.name}' has no {' or '.join(names)} decision. In real time, moves "
        "need the section repositioning, and the fleet needs reallocation.workers."
    )


def arrays(batch: Batch) -> list[Array]:
    return [field for field in batch.state if isinstance(field, np.ndarray)]

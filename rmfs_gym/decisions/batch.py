"""Many warehouses of one scenario, stepped together by one compiled call."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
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
from .rules import RULES_OF, Decision, Rule, RuleSet
from .turn import Command, Turn

DECISIONS = {decision.label: decision for decision in Decision}
FEWEST_CANDIDATES = max(len(set(RULES_OF[name].values()) - {Rule.FAST_LANE}) for name in DECISIONS)
MOST_CANDIDATES = 256
WAREHOUSES_PER_THREAD = 16
"""With fewer, handing a step to another thread takes longer than the step."""

Slots = Array | slice | int
ALL = slice(None)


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
    rule_grid: ClassVar[tuple[Collection[Rule], ...]]
    """The rules that apply to each decision."""
    terminates: ClassVar[bool]
    """Whether an episode has a natural end, or is cut off."""
    scenario: Any
    state: Any
    size: int
    candidates: int
    decisions: set[Decision]
    rules: Sequence[RuleSet]
    threads: int
    started: Array

    def __init__(
        self,
        size: int,
        decisions: Collection[str] | None,
        candidates: int,
        rules: RuleSet | Sequence[RuleSet] | None,
        threads: int | None,
    ) -> None:
        if not isinstance(size, Integral) or size < 1:
            raise InputError(f"A batch needs at least one warehouse, not {size!r}.")
        if not (
            isinstance(candidates, Integral) and FEWEST_CANDIDATES <= candidates <= MOST_CANDIDATES
        ):
            raise InputError(
                f"candidates must be from {FEWEST_CANDIDATES}, which holds every rule's choice, "
                f"to {MOST_CANDIDATES}, not {candidates!r}."
            )
        if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
            raise InputError(f"threads must be at least 1, not {threads!r}.")
        names = [decisions] if isinstance(decisions, str) else decisions
        self.decisions = {
            look_up("decision", name, DECISIONS) for name in (DECISIONS if names is None else names)
        }
        self.size, self.candidates = int(size), int(candidates)
        self.rules = rules if isinstance(rules, Sequence) else [rules or RuleSet()] * size
        for rule_set in set(self.rules):
            self.check_rules(rule_set)
        busy = size // WAREHOUSES_PER_THREAD if self.decisions else size
        self.threads = int(min(threads or max(1, min(available_cores(), busy)), size))
        self.started = np.zeros(size, bool)

    @classmethod
    def rules_of(cls, decision: Decision) -> dict[str, Rule]:
        return {rule.label: rule for rule in cls.rule_grid[decision]}

    @classmethod
    def check_rules(cls, rules: RuleSet) -> None:
        for decision, rule in zip(Decision, astuple(rules), strict=False):
            if rule not in cls.rule_grid[decision]:
                raise InputError(
                    f"The {decision.label} rule '{rule.label}' does not apply to this scenario. "
                    f"Choose from: {', '.join(cls.rules_of(decision))}."
                )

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
            "unreported": (np.float64, len(self.terms)),
            "step_terms": (np.float64, len(self.terms)),
        }
        fields = allocate(self.size, {**layout, **protocol})
        fields["learned"][:] = [kind in self.decisions for kind in Decision]
        fields["applies"][:] = [[rule in rules for rule in Rule] for rules in self.rule_grid]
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
        """The order, pod or location that each valid row stands for."""
        rows = self.state.candidates[slot, : self.state.turn["candidates"][slot]]
        return self.state.options["id"][slot, rows]

    def rule_actions(self, rules: RuleSet) -> Array:
        """The row that these rules would take in each warehouse."""
        by_decision = np.array(astuple(rules))
        return self.state.rule_rows[np.arange(self.size), by_decision[self.state.turn["decision"]]]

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
        """Take any legal order, pod or location, listed or not."""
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


def arrays(batch: Batch) -> list[Array]:
    return [field for field in batch.state if isinstance(field, np.ndarray)]

"""Many warehouses of one scenario, stepped together by one compiled call."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from functools import cache, cached_property
from numbers import Integral
from typing import Any, ClassVar

import numpy as np

from ..compiled import Array, Record
from ..compiled.cores import available_cores
from ..compiled.kernels import EntryPoint
from ..compiled.threads import BatchThreads
from ..errors import InputError, look_up
from ..seeds import checked_seed
from .aids import Aids
from .memory import Layout, allocate
from .rules import Named, RuleGrid, Rules
from .scoring import NO_NETWORK, Network
from .turn import Command, Listable, Turn

DEFAULT_CANDIDATES, MOST_CANDIDATES = 16, 256
WAREHOUSES_PER_THREAD = 16
"""With fewer, handing a step to another thread takes longer than the step."""

Slots = Array | slice | int
ALL = slice(None)
VIEWS = ("inbox", "aids", "batch_threads")
"""What a batch derives from its state. A copy would detach them from it."""


class Batch(ABC):
    """Each warehouse has a slot: a row in every array of `state`."""

    step_kernel: ClassVar[EntryPoint]
    candidate_row: ClassVar[type[Record]]
    context_row: ClassVar[type[Record]]
    terms: ClassVar[tuple[str, ...]]
    """What a reward is made of. The first counts the work that is done."""
    decision_kinds: ClassVar[type[Named]]
    rule_names: ClassVar[type[Named]]
    rule_set: ClassVar[type[Rules]]
    option_record: ClassVar[type[Listable]] = Listable
    further_rules: ClassVar[Collection[Named]] = ()
    """Those that can be named in any scenario, also where its grid leaves them out."""
    rowless_rules: ClassVar[Mapping[Any, str]] = {}
    """Those that do more than take a row, and what that is."""
    absent_decisions: ClassVar[str] = ""
    """For a message: what a scenario needs to have the decisions that not all have."""
    note_names: ClassVar[Collection[str]] = ()
    """The keys of `notes`."""
    logs: ClassVar[Collection[str]] = ()
    """The arrays of the state that a rollout can do without."""
    terminates: ClassVar[bool]
    """Whether an episode has a natural end, or is cut off."""
    scenario: Any
    state: Any
    size: int
    candidates: int
    decisions: set[Named]
    grid: RuleGrid
    rules: Sequence[Any]
    threads: int
    started: Array
    layout: Layout
    network = NO_NETWORK
    counting: Array = np.zeros(0)

    def __init__(
        self,
        scenario: Any,
        size: int,
        decisions: Collection[str] | None,
        candidates: int,
        rules: Rules | Sequence[Rules] | None,
        threads: int | None,
    ) -> None:
        if not isinstance(size, Integral) or size < 1:
            raise InputError(f"A batch needs at least one warehouse, not {size!r}.")
        self.rules = rules if isinstance(rules, Sequence) else [rules or self.rule_set()] * size
        self.scenario, self.grid = scenario, self.rule_grid(scenario)
        for rule_set in set(self.rules):
            self.check_rules(scenario, rule_set)
        lists = (known for rule_set in set(self.rules) for known in self.listed(rule_set).values())
        fewest = max(1, *(len({*known} - self.rowless_rules.keys()) for known in lists))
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
        """The decisions that come up in the scenario, each with the rules on its list."""

    @classmethod
    def check_rules(cls, scenario: Any, rules: Rules) -> None:
        for decision, known in cls.rule_grid(scenario).items():
            if (rule := rules.of(decision)) not in (*known, *cls.further_rules):
                raise InputError(
                    f"The {decision.label} rule '{rule.label}' does not apply to this scenario. "
                    f"Choose from: {', '.join(other.label for other in known)}."
                )

    def checked_decisions(self, names: Collection[str] | None) -> set[Named]:
        if names is None:
            return set(self.grid)
        names = [names] if isinstance(names, str) else names
        kinds = {kind.label: kind for kind in self.decision_kinds}
        asked = {look_up("decision", name, kinds) for name in names}
        if asked and not asked & set(self.grid):
            raise self.no_such_decision(self.scenario, names)
        return asked & set(self.grid)

    @classmethod
    def no_such_decision(cls, scenario: Any, names: Collection[str]) -> InputError:
        lack = f"The scenario '{scenario.name}' has no {' or '.join(names)} decision."
        return InputError(f"{lack} {cls.absent_decisions}".strip())

    def listed(self, rules: Any) -> RuleGrid:
        """The rules whose choices are on the list: the grid's, and those that are in use."""
        return {kind: {*known, rules.of(kind)} for kind, known in self.grid.items()}

    def by_decision(self, rules: Rules) -> list[Named]:
        return [rules.of(kind) for kind in self.decision_kinds]

    def pending(self, slot: int) -> Named:
        """The kind of decision at which a warehouse has halted."""
        return self.decision_kinds(self.state.turn["decision"][slot])

    def rules_of(self, slot: int) -> dict[str, Named]:
        """Those whose choices are on the pending list."""
        applies = self.state.applies[slot, self.pending(slot)]
        return {rule.label: rule for rule in self.rule_names if applies[rule]}

    def allocate(self, layout: Layout, most_options: int) -> dict[str, Any]:
        """A simulation's own arrays, and those that `Deciding` asks of it."""
        protocol: Layout = {
            "turn": (Turn,),
            "learned": (np.bool_, len(self.decision_kinds)),
            "applies": (np.bool_, len(self.decision_kinds), len(self.rule_names)),
            "rules": (np.int32, len(self.decision_kinds)),
            "options": (self.option_record, most_options),
            "candidates": (np.int32, self.candidates),
            "rule_rows": (np.int32, len(self.rule_names)),
            "observation": (np.float32, self.observation_size),
            "weights": (np.float64, len(self.candidate_row.fields)),
            "unreported": (np.float64, len(self.terms)),
            "step_terms": (np.float64, len(self.terms)),
        }
        self.layout = {**layout, **protocol}
        fields = allocate(self.size, self.layout)
        fields["learned"][:] = [kind in self.decisions for kind in self.decision_kinds]
        for applies, rules in zip(fields["applies"], self.rules, strict=True):
            for decision, known in self.listed(rules).items():
                applies[decision, list(known)] = True
        fields["rules"][:] = [self.by_decision(rules) for rules in self.rules]
        return fields

    @classmethod
    def decision_of(cls, feature: str) -> Named | None:
        """A feature that is named after a kind of decision is zero in the others."""
        return {kind.label: kind for kind in cls.decision_kinds}.get(feature.split("_")[0])

    @classmethod
    def spans(cls) -> Array:
        """For each kind of decision, the stretch of a row outside which its features are zero."""
        owners = [cls.decision_of(name) for name in cls.candidate_row.fields]
        used = (
            [at for at, owner in enumerate(owners) if at and owner in (kind, None)]
            for kind in cls.decision_kinds
        )
        return np.array([(own[0], own[-1] + 1) if own else (0, 0) for own in used])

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
        return masks_by_count(self.candidates)[self.state.turn["candidates"][slots]].copy()

    def notes(self, slots: Slots = ALL) -> dict[str, Array]:
        """What else an environment's `info` says of the pending decisions."""
        return {}

    def candidate_ids(self, slot: int) -> Array:
        """The id of the choice that each valid row stands for."""
        rows = self.state.candidates[slot, : self.state.turn["candidates"][slot]]
        return self.state.options["id"][slot, rows]

    def rule_actions(self, rules: Rules | None = None) -> Array:
        """The row that these rules, or else its own, would take in each warehouse."""
        slots, pending = np.arange(self.size), self.state.turn["decision"]
        if rules is None:
            return self.state.rule_rows[slots, self.state.rules[slots, pending]]
        return self.state.rule_rows[slots, np.array(self.by_decision(rules))[pending]]

    def score_by(self, weights: Array, network: Network = NO_NETWORK) -> None:
        """Let a row of weights take each warehouse's decisions. A reset then plays it through."""
        self.state.weights[:], self.state.turn["is_scored"] = weights, True
        if network is not self.network:
            self.network = network
            self.forget_views()

    def pause_after(self, decisions: int) -> None:
        """Have the next command stop once a warehouse has taken so many by itself. 0 is never."""
        self.state.turn["pauses_in"] = decisions

    def go_on(self, slots: Slots) -> None:
        """After a pause, which leaves no trace in the episode."""
        self.run(Command.GO_ON, 0, slots)

    def allow_rollouts(self, weights: Array, network: Network, counting: Array) -> None:
        """They are played by these scores, for as many decisions as `counting` has weights."""
        self.state.weights[:], self.network, self.counting = weights, network, counting
        self.forget_views()

    def roll_out(self, tried: Array, futures: Array, slots: Array) -> Array:
        """The terms that each row of `tried` books, in a copy with its warehouse's future seed."""
        aids = None
        while aids is not self.aids:  # After a stall all arrays are longer, and it begins again.
            (aids := self.aids).tried[slots] = tried
            self.run(Command.ROLL_OUT, futures, slots)
        return self.aids.outcomes[slots] * tried[..., None]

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
            kind = self.decision_kinds(turn["decision"]).label
            raise InputError(f"{turn['argument']} is no legal choice for this {kind} decision.")

    def copy_from(self, source: "Batch", slot: int, seeds: Sequence[int]) -> None:
        """Fill every slot with one of `source`'s warehouses, each with a future of its own."""
        growing = {name: source.layout[name] for name in self.grown()}
        if {**self.layout, **growing} != source.layout:
            raise InputError("A warehouse can be copied only to a batch with the same settings.")
        if self.layout != source.layout:
            self.state = self.state._replace(**allocate(self.size, source.layout))
            self.layout = source.layout
            self.forget_views()
        for mine, theirs in zip(arrays(self), arrays(source), strict=True):
            mine[:] = theirs[slot]
        self.state.turn["future_seed"] = [checked_seed(seed) for seed in seeds]
        self.started[:] = source.started[slot]

    def run(self, command: Command, arguments: Any, slots: Slots) -> None:
        commands, argument_field, stalled = self.inbox
        commands[slots], argument_field[slots] = command, arguments
        self.batch_threads.run()
        while np.count_nonzero(stalled):
            self.make_room()
            stalled = self.inbox[-1]
            self.batch_threads.run()

    def grown(self) -> Layout:
        """The arrays that have to be longer once a warehouse has stalled."""
        return {}

    def make_room(self) -> None:
        self.layout = {**self.layout, **self.grown()}
        fields = allocate(self.size, self.layout)
        for name, rows in fields.items():
            old = getattr(self.state, name)
            rows[tuple(map(slice, old.shape))] = old
        fields["turn"]["stalled"] = False
        self.state = self.state._replace(**fields)
        self.forget_views()

    @cached_property
    def inbox(self) -> tuple[Array, ...]:
        return tuple(self.state.turn[name] for name in ("command", "argument", "stalled"))

    @cached_property
    def aids(self) -> Aids:
        """Without rollouts they hold nothing, but keep their types."""
        slots, threads = (self.size, self.threads) if len(self.counting) else (0, 0)
        layout = {**self.layout, **{name: (self.layout[name][0], 0) for name in self.logs}}
        copies = self.state._replace(**allocate(threads, layout)) if threads else self.state
        tried = np.zeros((slots, self.candidates), bool)
        outcomes = np.zeros((*tried.shape, len(self.terms)))
        return Aids(self.network, self.spans(), copies, tried, outcomes, self.counting)

    @cached_property
    def batch_threads(self) -> BatchThreads:
        return BatchThreads(self.step_kernel, (self.state, self.aids), self.threads)

    def forget_views(self) -> None:
        for name in VIEWS:
            vars(self).pop(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in VIEWS}

    @abstractmethod
    def measures(self, slot: int) -> dict[str, float]:
        """The results of an episode that has ended."""

    def timeline(self, slot: int) -> dict[str, list[float]]:
        """Rates over the course of an episode that has ended, beside their `hours`; or nothing."""
        return {}

    @abstractmethod
    def ledger(self, slot: int) -> dict[str, dict[str, float]]:
        """Each term's amounts in the warm-up, in the measured time and in open commitments."""

    def all_measured(self, amounts: dict[str, float]) -> dict[str, dict[str, float]]:
        """The ledger of a simulation that has no warm-up, and no commitment open."""
        nothing = dict.fromkeys(self.terms, 0.0)
        return {"warmup": nothing, "measured": amounts, "open": dict(nothing)}

    @abstractmethod
    def elapsed(self) -> Array:
        """The share of each episode that has passed."""


@cache
def masks_by_count(candidates: int) -> Array:
    return np.arange(candidates) < np.arange(candidates + 1)[:, None]


def arrays(batch: Batch) -> list[Array]:
    return [field for field in batch.state if isinstance(field, np.ndarray)]

"""Many warehouses of one scenario, stepped together by one compiled call."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache, cached_property
from numbers import Integral
from typing import Any, ClassVar, Literal

import numpy as np

from ..compiled import Array, Record
from ..compiled.cores import available_cores
from ..compiled.kernels import EntryPoint
from ..compiled.parts import Parts
from ..compiled.threads import BatchThreads
from ..errors import InputError, look_up
from ..seeds import checked_seed
from .buffers import RolloutBuffers, linked
from .commands import LISTS, ROLLOUTS, SAMPLING
from .experience import NO_EXPERIENCE, Experience
from .memory import Layout, allocate
from .rules import Named, RuleGrid, Rules
from .scoring import NO_NETWORK, Network
from .turn import CandidateRecord, Command, Turn

DEFAULT_CANDIDATES, MOST_CANDIDATES = 16, 256
WAREHOUSES_PER_THREAD = 16
"""With fewer warehouses per thread, handing a step to another thread takes longer than the step."""


class AllCandidates(int):
    """A value for `candidates` that lists every legal choice, in at least this many rows."""


Candidates = int | Literal["all"]
Indexes = Array | slice | int
ALL = slice(None)
VIEWS = ("inbox", "buffers", "batch_threads")
"""The attributes that are views of a batch's state. A copy of the batch makes its own."""


class Batch(ABC):
    """A batch of simulated warehouses. Each has an index: its row in every array of `state`."""

    step_kernel: ClassVar[EntryPoint]
    parts: ClassVar[Parts | None] = None
    """The kernels that are compiled apart from `step_kernel`, if there are any."""
    candidate_row: ClassVar[type[Record]]
    context_row: ClassVar[type[Record]]
    terms: ClassVar[tuple[str, ...]]
    """The names of the reward terms. The first counts the work that is done."""
    decision_kinds: ClassVar[type[Named]]
    rule_names: ClassVar[type[Named]]
    rule_set: ClassVar[type[Rules]]
    option_record: ClassVar[type[CandidateRecord]] = CandidateRecord
    further_rules: ClassVar[Collection[Named]] = ()
    """Rules that can be named in any scenario, also where its grid leaves them out."""
    mode_rules: ClassVar[Mapping[Any, str]] = {}
    """Rules that also change how the warehouse works, with a description of the change."""
    absent_decisions: ClassVar[str] = ""
    """Text for an error message: what a scenario needs in order to have the optional decisions."""
    unasked_of_rules: ClassVar[Collection[Named]] = ()
    """The kinds of decision that come up only for an agent, and never in an episode of rules."""
    note_names: ClassVar[Collection[str]] = ()
    """The keys of `notes`."""
    logs: ClassVar[Collection[str]] = ()
    """The arrays of the state that a rollout can do without."""
    terminates: bool
    """Whether an episode can come to a natural end. Otherwise it is always cut off."""
    scenario: Any
    state: Any
    size: int
    candidates: int
    lists_all: bool
    decisions: set[Named]
    grid: RuleGrid
    rules: Sequence[Any]
    threads: int
    started: Array
    episodes: Array
    """For each warehouse, a count that changes whenever another episode takes its place."""
    layout: Layout
    switches_rules = False
    """Whether the scenario has other rules take over during an episode."""
    network, experience = NO_NETWORK, NO_EXPERIENCE
    step_weights: Array = np.zeros(0)

    def __init__(
        self,
        scenario: Any,
        size: int,
        decisions: Collection[str] | None,
        candidates: Candidates,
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
        fewest = max(1, *(len({*known} - self.mode_rules.keys()) for known in lists))
        candidates = AllCandidates(1) if candidates == "all" else candidates
        self.lists_all = isinstance(candidates, AllCandidates)
        is_in_range = isinstance(candidates, Integral) and fewest <= candidates <= MOST_CANDIDATES
        if not (self.lists_all or is_in_range):
            raise InputError(
                f"candidates must be from {fewest}, which holds every rule's choice, "
                f"to {MOST_CANDIDATES}, or 'all', not {candidates!r}."
            )
        if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
            raise InputError(f"threads must be at least 1, not {threads!r}.")
        self.decisions = self.checked_decisions(decisions)
        self.candidates = int(candidates)
        self.set_size(int(size), threads)

    def set_size(self, size: int, threads: int | None) -> None:
        self.size, self.threads = size, int(min(threads or self.useful_threads(size), size))
        self.started, self.episodes = np.zeros(size, bool), np.zeros(size, int)

    def useful_threads(self, size: int) -> int:
        busy = size // WAREHOUSES_PER_THREAD if self.decisions else size
        return max(1, min(available_cores(), busy))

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

    def by_decision(self, rules: Rules) -> list[int]:
        return [int(rules.of(kind)) for kind in self.decision_kinds]

    def pending(self, index: int) -> Named:
        """The kind of decision at which a warehouse has halted."""
        return self.decision_kinds(self.state.turn["decision"][index])

    def rules_of(self, index: int) -> dict[str, Named]:
        """The rules whose choices are on the pending list."""
        applies = self.state.applies[index, self.pending(index)]
        return {rule.label: rule for rule in self.rule_names if applies[rule]}

    def most_legal_choices(self, layout: Layout, most_options: int) -> int:
        """The most legal choices that any of the agent's decisions can have in this scenario."""
        return most_options

    def allocate(self, layout: Layout, most_options: int) -> dict[str, Any]:
        """Allocate the simulation's own arrays, and those that `DecisionState` requires."""
        if self.lists_all:
            most = int(self.most_legal_choices(layout, most_options))
            self.candidates, most_options = max(self.candidates, most), max(most_options, most)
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
        fields["turn"]["lists_all"] = self.lists_all
        fields["learned"][:] = [kind in self.decisions for kind in self.decision_kinds]
        for applies, rules in zip(fields["applies"], self.rules, strict=True):
            for decision, known in self.listed(rules).items():
                applies[decision, [*map(int, known)]] = True
        fields["rules"][:] = [self.by_decision(rules) for rules in self.rules]
        return fields

    @classmethod
    def decision_of(cls, feature: str) -> Named | None:
        """The kind of decision that a feature is named after, if any. It is zero in the others."""
        return {kind.label: kind for kind in cls.decision_kinds}.get(feature.split("_")[0])

    @classmethod
    def spans(cls) -> Array:
        """For each kind of decision, the range of columns outside which its features are zero."""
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

    def terminated(self) -> Array:
        """Which episodes have come to their natural end."""
        return self.ended & self.terminates

    def ending(self, index: int) -> dict[str, str]:
        """Extra entries for `info` when an episode has ended."""
        return {}

    def masks(self, indexes: Indexes = ALL) -> Array:
        counts = self.state.turn["candidates"][indexes]
        if self.lists_all:
            return np.arange(self.candidates) < np.asarray(counts)[..., None]
        return masks_by_count(self.candidates)[counts].copy()

    def notes(self, indexes: Indexes = ALL) -> dict[str, Array]:
        """Extra entries for an environment's `info` about the pending decisions."""
        return {}

    def candidate_ids(self, index: int) -> Array:
        """The id of the choice that each valid row stands for."""
        rows = self.state.candidates[index, : self.state.turn["candidates"][index]]
        return self.state.options["id"][index, rows]

    def rule_actions(self, rules: Rules | None = None) -> Array:
        """The row that `rules` would take in each warehouse. By default, its own rules are used."""
        indexes, pending = np.arange(self.size), self.state.turn["decision"]
        if rules is None:
            return self.state.rule_rows[indexes, self.state.rules[indexes, pending]]
        return self.state.rule_rows[indexes, np.array(self.by_decision(rules))[pending]]

    def set_scorer(self, weights: Array, network: Network = NO_NETWORK) -> None:
        """Set what scores the candidates: weights on the features, plus a network's output."""
        self.state.weights[:] = weights
        if network is not self.network:
            self.network = network
            self.forget_views()

    def best_scored_rows(self, indexes: Indexes) -> Array:
        self.run(Command.SCORE, 0, indexes)
        return self.state.turn["argument"][indexes].copy()

    def score_by(self, weights: Array, network: Network = NO_NETWORK) -> None:
        """Let a scorer take the agent's decisions. A reset then plays the whole episode."""
        self.set_scorer(weights, network)
        self.state.turn["is_scored"] = True

    def pause_after(self, decisions: int) -> None:
        """Have the next command pause once a warehouse has taken this many decisions itself.

        With 0 it never pauses.
        """
        self.state.turn["pauses_in"] = decisions

    def go_on(self, indexes: Indexes) -> None:
        """Continue after a pause. Pauses do not change an episode."""
        self.run(Command.GO_ON, 0, indexes)

    def allow_rollouts(self, weights: Array, network: Network, step_weights: Array) -> None:
        """Set the scorer that plays the rollouts, which last one decision per step weight."""
        self.set_scorer(weights, network)
        if step_weights is not self.step_weights:
            self.step_weights = step_weights
            self.forget_views()

    def roll_out(self, tried: Array, futures: Array, indexes: Array) -> Array:
        """Roll out each row marked in `tried`, and return the weighted sums of its reward terms.

        `futures` has the seed of the future for each warehouse's rollouts.
        """
        buffers = None
        # A stall replaces the arrays and the buffers, and the rollouts are then played again.
        while buffers is not self.buffers:
            (buffers := self.buffers).tried[indexes] = tried
            self.run(Command.ROLL_OUT, futures, indexes)
        return self.buffers.outcomes[indexes] * tried[..., None]

    def sample_into(self, experience: Experience) -> Iterator[int]:
        """Fill the experience with steps that the scorer samples, over any number of episodes.

        Yields the index of each warehouse whose episode has ended, before it starts the next.
        """
        if experience is not self.experience:
            self.experience = experience
            self.forget_views()
        experience.counts[:], full = 0, experience.samples.shape[1]
        while len(indexes := np.flatnonzero(experience.counts < full)):
            self.run(Command.SAMPLE, 0, indexes)
            (over,) = np.nonzero(self.ended & ~self.state.turn["is_opening"])
            experience.terms[over, experience.counts[over] - 1] = self.state.step_terms[over]
            yield from over.tolist()
            self.reset_to_following_seeds(over)

    def reset(self, seeds: Sequence[int], indexes: Indexes = ALL) -> None:
        """Start episodes, and run each to the agent's first decision."""
        self.run(Command.RESET, [checked_seed(seed) for seed in seeds], indexes)
        self.started[indexes] = True
        self.episodes[indexes] += 1

    def reset_to_following_seeds(self, indexes: Indexes) -> None:
        self.run(Command.RESET_TO_FOLLOWING_SEED, 0, indexes)
        self.episodes[indexes] += 1

    def step(self, rows: Array | int, indexes: Indexes = ALL) -> None:
        """Take a row of each candidate list. The caller has checked that the rows are in range."""
        self.run(Command.TAKE_CANDIDATE, rows, indexes)

    def step_by_id(self, ids: Array | int, indexes: Indexes = ALL) -> None:
        """Take any legal choice, listed or not."""
        if not self.started[indexes].all():
            raise InputError("Call reset before the first step.")
        self.run(Command.TAKE_ID, ids, indexes)
        for turn in self.state.turn[self.state.turn["refused"]]:
            kind = self.decision_kinds(turn["decision"]).label
            raise InputError(f"{turn['argument']} is no legal choice for this {kind} decision.")

    def run(self, command: Command, arguments: Any, indexes: Indexes) -> None:
        commands, argument_field, stalled = self.inbox
        commands[indexes], argument_field[indexes] = command, arguments
        self.batch_threads.run()
        while np.count_nonzero(stalled):
            self.make_room(self.grown())
            stalled = self.inbox[-1]
            self.batch_threads.run()

    def grown(self) -> Layout:
        """The new layout of the arrays that must grow when a warehouse stalls for lack of room."""
        return {}

    def make_room(self, longer: Layout) -> None:
        self.layout = {**self.layout, **longer}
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
    def buffers(self) -> RolloutBuffers:
        """The buffers for rollouts. Without rollouts they are empty, but keep their types."""
        indexes, threads = (self.size, self.threads) if len(self.step_weights) else (0, 0)
        layout = {**self.layout, **{name: (self.layout[name][0], 0) for name in self.logs}}
        copies = self.state._replace(**allocate(threads, layout)) if threads else self.state
        tried = np.zeros((indexes, self.candidates), bool)
        outcomes = np.zeros((*tried.shape, len(self.terms)))
        return RolloutBuffers(
            self.network, self.spans(), copies, tried, outcomes, self.step_weights, self.experience
        )

    @cached_property
    def batch_threads(self) -> BatchThreads:
        return BatchThreads(self.step_kernel, self.arguments(), self.threads)

    def arguments(self) -> tuple[Any, RolloutBuffers]:
        """The state and the buffers as `step_kernel` takes them. This compiles what it needs."""
        if not self.parts:
            return self.state, self.buffers
        return linked(self.parts, self.needed_parts(), self.step_kernel, self.state, self.buffers)

    def needed_parts(self) -> set[str]:
        """The groups of `parts` that this batch can reach."""
        needs = {
            LISTS: self.decisions,
            ROLLOUTS: len(self.step_weights),
            SAMPLING: self.experience.counts.size,
        }
        return {group for group, is_needed in needs.items() if is_needed}

    def forget_views(self) -> None:
        for name in VIEWS:
            vars(self).pop(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in VIEWS}

    @abstractmethod
    def measures(self, index: int) -> dict[str, float]:
        """The results of an episode that has ended."""

    def timeline(self, index: int) -> dict[str, list[float]]:
        """Rates over a finished episode, with their times as `hours`. May be empty."""
        return {}

    @abstractmethod
    def ledger(self, index: int) -> dict[str, dict[str, float]]:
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

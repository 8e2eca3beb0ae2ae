"""All that differs between environment ids. Whatever trains, evaluates or draws asks here."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from ..compiled import Array
from ..decisions import Batch, Rules
from ..decisions.batch import DEFAULT_CANDIDATES, Candidates
from ..errors import InputError
from ..rules import RuleSet
from ..rules.own import OwnRule
from ..scenario import Scenario
from ..view.gauges import Display
from ..view.recorder import Recorder
from ..view.scenes import Camera
from .columns import Column
from .observations import Features, Observer
from .rewards import Reward, reward_weights


class Description(ABC):
    id: ClassVar[str]
    scenario_type: ClassVar[type[Scenario]]
    default_scenario: ClassVar[str]
    """A preset, or the path of a file."""
    batch_type: ClassVar[type[Batch]]
    """With the decisions, the rules on the candidate list, the features and the reward terms."""
    rewards: ClassVar[Mapping[str, Mapping[str, float]]]
    """The weights on the terms that each named reward stands for. The first is the default."""
    objectives: ClassVar[Mapping[str, Mapping[str, int]]] = {}
    """Where a named reward aims at a ratio: the measures in it, with their exponents."""
    measures: ClassVar[Mapping[str, str]]
    """With their meanings. New ones go at the end, since `episodes.csv` has this order."""
    trade_off: ClassVar[Mapping[str, str]] = {}
    """The measures on the two axes of a report's first chart, with their titles."""
    plain_rules: ClassVar[Sequence[str]] = ()
    """Those that an evaluation shows if it is given no policies."""
    first_weights: ClassVar[Mapping[str, float]] = {}
    """On the candidate features: where tuning starts."""
    load_features: ClassVar[Mapping[str, Sequence[str]]] = {}
    """For each measure of the load, the features that are others times it."""
    training: ClassVar[Mapping[str, Any]] = {}
    """The settings of a training config that have other defaults here, by dotted keys."""
    work_terms: ClassVar[Sequence[str]] = ()
    """Those that count the work done, besides the first."""
    searched: ClassVar[Collection[str]] = ()
    """The decisions at which rollouts pay. With none, the simulation cannot look ahead."""
    has_waves: ClassVar[bool] = False
    """Whether the state's `status` counts waves, at whose ends training may cut its credit off."""
    seeds_a_trial: ClassVar[int] = 1
    """A factor on the seeds that tell rules or scorers apart, where episodes are short."""
    same_rules_as: ClassVar[str | None] = None
    """An id in which rules play just as here, with the same aims."""
    observers: ClassVar[Mapping[str, type[Observer]]] = {"features": Features}
    """By the value of the argument `observation`."""
    camera: ClassVar[type[Camera] | type[Display] | None] = None
    """For the render modes."""
    recorder: ClassVar[type[Recorder] | None] = None
    """For replays, and for a report's maps."""
    event_tables: ClassVar[type[Any] | None] = None
    """Built from a scenario. It turns the logs of episodes into tables, for `--events`."""

    @abstractmethod
    def columns(self, scenario: Any, reward: Reward) -> Sequence[Column]:
        """Those of a table of results."""

    def lead_column(self, scenario: Any, reward: Reward) -> Column:
        """The one that the reward is mostly about."""
        return self.columns(scenario, reward)[0]

    def limit(self, measures: Mapping[str, float]) -> str | None:
        """What holds throughput back, from the means over some episodes."""
        return None

    def is_cut_off(self, measure: str, measures: Mapping[str, float]) -> bool:
        """Whether an episode's figure is only as large as the run was long."""
        return False

    def aims(self, scenario: Any) -> list[str]:
        """The named rewards that matter in a scenario, and for which a preset ships baselines."""
        return list(self.rewards)

    def for_tuning(self, scenario: Any) -> Scenario:
        """With resampled orders, and so short that there is time for many generations."""
        return scenario

    def storage_costs(self, scenario: Any) -> Mapping[str, Mapping[str, float]]:
        """For features that foretell later driving: the terms that one unit of each adds."""
        return {}

    def shaped_time(self, scenario: Any) -> Mapping[str, float]:
        """The multiples of other terms that training may add to `robot_s`."""
        return {}

    def traced_decisions(self, own: Collection[str] | None) -> Collection[str] | None:
        """Those at which a trace can halt, without changing what a policy with its own does."""
        return None

    @property
    def kind(self) -> str:
        return self.scenario_type.model_fields["kind"].default

    @property
    def features(self) -> tuple[str, ...]:
        """Those of a candidate."""
        return self.batch_type.candidate_row.fields

    def make_batch(
        self,
        scenario: Scenario,
        size: int,
        decisions: Collection[str] | None = None,
        candidates: Candidates = DEFAULT_CANDIDATES,
        rules: Rules | Sequence[Rules] | None = None,
        threads: int | None = None,
        **more: Any,
    ) -> Batch:
        return self.batch_type(scenario, size, decisions, candidates, rules, threads, **more)

    def parse_rules(self, name: str | Rules | OwnRule | None) -> Rules:
        """With None, the usual ones."""
        rule_set = self.batch_type.rule_set
        if name is None or isinstance(name, str):
            return rule_set() if name is None else rule_set.parse(name)
        rules = RuleSet.with_own(name) if isinstance(name, OwnRule) else name
        if isinstance(rules, rule_set):
            return rules
        if isinstance(rules, RuleSet) and rules.own:
            raise InputError(f"{self.id} takes no compiled rules. Use real time or waves.")
        raise InputError(
            f"Rules are a name such as '{rule_set()}', or a function that is decorated with "
            f"@rmfs_gym.rule(...), not {name!r:.60}."
        )

    def reward_or_default(self, reward: Reward | None) -> Reward:
        return next(iter(self.rewards)) if reward is None else reward

    def reward_weights(self, reward: Reward | None) -> Array:
        """The weight of each term."""
        return reward_weights(self.reward_or_default(reward), self.batch_type.terms, self.rewards)

    def work_and_cost(self, reward: Reward | None) -> tuple[int, Array]:
        """The term that the reward pays for, and the price of each other term."""
        weights, terms = self.reward_weights(reward), self.batch_type.terms
        work = next((at for at in (0, *map(terms.index, self.work_terms)) if weights[at] > 0), 0)
        return work, np.where(np.arange(len(terms)) == work, 0, -weights)

    def score(self, reward: Reward, measures: Mapping[str, float], terms: Sequence[float]) -> float:
        """How well an episode served the reward's aim. Higher is better."""
        if isinstance(reward, str) and reward in self.objectives:
            powers = self.objectives[reward].items()
            with np.errstate(all="ignore"):
                score = math.prod(np.float64(measures.get(name)) ** n for name, n in powers)
            return 0.0 if math.isnan(score) else float(score)
        return float(self.reward_weights(reward) @ terms)

"""Everything that differs between environment ids, for training, evaluation and rendering."""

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
    """The simulation class, which defines the decisions, the rules on the candidate list, the
    features and the reward terms."""
    rewards: ClassVar[Mapping[str, Mapping[str, float]]]
    """For each named reward, its weights on the reward terms. The first reward is the default."""
    objectives: ClassVar[Mapping[str, Mapping[str, int]]] = {}
    """For each named reward that aims at a ratio of measures: the measures and their exponents."""
    measures: ClassVar[Mapping[str, str]]
    """The name and meaning of each measure. Add new measures at the end, because the columns of
    `episodes.csv` follow this order."""
    trade_off: ClassVar[Mapping[str, str]] = {}
    """The measures on the two axes of a report's first chart, with their titles."""
    plain_rules: ClassVar[Sequence[str]] = ()
    """The rule sets that an evaluation shows if it is given no policies."""
    first_weights: ClassVar[Mapping[str, float]] = {}
    """The weights on the candidate features from which tuning starts."""
    load_features: ClassVar[Mapping[str, Sequence[str]]] = {}
    """For each kind of load, such as `crowding`, the candidate features that apply only under it.
    Most are another feature multiplied by that load."""
    training: ClassVar[Mapping[str, Any]] = {}
    """Training settings whose defaults differ for this environment, by dotted key."""
    work_terms: ClassVar[Sequence[str]] = ()
    """The reward terms, besides the first, that count the work done."""
    searched: ClassVar[Collection[str]] = ()
    """The decisions at which rollouts are worthwhile. Empty if look-ahead is not supported."""
    has_waves: ClassVar[bool] = False
    """Whether the state's `status` counts waves. Training may then stop credit assignment at the
    end of a wave."""
    seeds_a_trial: ClassVar[int] = 1
    """A multiplier on the number of seeds used to compare rules or scorers, for short episodes."""
    same_rules_as: ClassVar[str | None] = None
    """The id of an environment in which rules behave exactly as here, with the same aims."""
    observers: ClassVar[Mapping[str, type[Observer]]] = {"features": Features}
    """The observer class for each value of the argument `observation`."""
    camera: ClassVar[type[Camera] | type[Display] | None] = None
    """The class that draws the warehouse for the render modes."""
    recorder: ClassVar[type[Recorder] | None] = None
    """The class that records episodes for replays and for a report's maps."""
    event_tables: ClassVar[type[Any] | None] = None
    """The class, built from a scenario, that turns episode logs into tables for `--events`."""

    @abstractmethod
    def columns(self, scenario: Any, reward: Reward) -> Sequence[Column]:
        """The columns of a table of results."""

    def lead_column(self, scenario: Any, reward: Reward) -> Column:
        """The column of the measure that the reward mainly targets."""
        return self.columns(scenario, reward)[0]

    def sentences_about(self, scenario: Any) -> list[str]:
        """What a report says about the scenario, after its name."""
        return []

    def limit(self, measures: Mapping[str, float]) -> str | None:
        """The bottleneck of throughput, given the mean measures of some episodes."""
        return None

    def is_cut_off(self, measure: str, measures: Mapping[str, float]) -> bool:
        """Whether a measure is censored: its value is capped by the length of the episode."""
        return False

    def aims(self, scenario: Any) -> list[str]:
        """The named rewards that matter in a scenario, and for which a preset ships baselines."""
        return list(self.rewards)

    def for_tuning(self, scenario: Any) -> Scenario:
        """The scenario with resampled orders, shortened so that tuning has many generations."""
        return scenario

    def storage_costs(self, scenario: Any) -> Mapping[str, Mapping[str, float]]:
        """For each feature that predicts later driving: the reward terms added per unit of it."""
        return {}

    def shaped_time(self, scenario: Any) -> Mapping[str, float]:
        """The weights of other terms that training may add to `robot_s` as reward shaping."""
        return {}

    def traced_decisions(self, own: Collection[str] | None) -> Collection[str] | None:
        """The decisions at which a trace can pause without changing the policy's behaviour.

        `own` names the decisions that the policy takes itself.
        """
        return None

    @property
    def kind(self) -> str:
        return self.scenario_type.model_fields["kind"].default

    @property
    def features(self) -> tuple[str, ...]:
        """The names of the candidate features."""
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
        """Turn a name or a user's rule into a rule set. None gives the default rules."""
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
        """The index of the term that the reward pays for, and the price of each other term."""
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

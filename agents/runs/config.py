"""The whole config of a training run: its checks across sections, and the scenarios it names."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from rmfs_gym import InputError, load_scenario
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES, Candidates
from rmfs_gym.envs import Description, description_for, description_of
from rmfs_gym.envs.forms import parse_observation
from rmfs_gym.errors import warn
from rmfs_gym.scenario import Scenario, Source
from rmfs_gym.scenario.loading import checked_scenario
from rmfs_gym.scenario.section import OMIT_IF_DEFAULT, Section, merged

from ..importing import import_environment

# Models that users have saved with Stable-Baselines3 look for the sections' classes in this module.
from .sections import (
    CANDIDATES,
    GRAPH,
    MOST_SCENARIOS,
    NEED_HEAD_START,
    ONLY_FOR_CANDIDATES,
    Adaptation,
    Distillation,
    PPOSettings,
    Tuning,
    Validation,
)


class TrainingConfig(Section):
    version: Literal[1] = 1
    """The version of this format."""
    method: Literal["ppo", "tuned"] = "ppo"
    """`ppo` trains a network. `tuned` fits only a linear scorer, in the time that PPO would take
    with the same settings."""
    env: str | None = None
    """The environment's id. If unset, the `-v0` environment for the scenario."""
    scenario: str | None = None
    """A preset, or a scenario file. If unset, the environment's default, or `realtime-lean`."""
    scenarios: tuple[str | dict[str, Any], ...] = Field(
        (), max_length=MOST_SCENARIOS, json_schema_extra=OMIT_IF_DEFAULT
    )
    """Several scenarios to train and validate on together: presets, files, or sets of changes to
    `scenario`. The final comparison plays `scenario`. If that is unset, it plays the first of this
    list."""
    overrides: dict[str, Any] = Field(default_factory=dict)
    """Changes to the scenario, and to each preset and file among `scenarios`."""
    reward: str | dict[str, float] | None = None
    """A named reward, or weights on reward terms. If unset, the environment's default."""
    decisions: tuple[str, ...] | None = Field(None, min_length=1)
    """The kinds of decision that the agent takes. If unset, all kinds."""
    rules: str | None = None
    """The rules for the decisions that the agent does not take. If unset,
    `pod-match/nearest/nearest`."""
    candidates: Candidates = DEFAULT_CANDIDATES
    """Number of rows in the candidate list, or `all` for one row per legal choice."""
    observation: str = Field("features", json_schema_extra=OMIT_IF_DEFAULT)
    """The form of the observations. `graph` needs the network `graph` or your own network, and is
    the default with the network `graph`. `entities` needs your own network."""
    steps: int = Field(1_000_000, ge=1, le=10**12)
    """Environment steps (decisions) that PPO trains for, rounded up to whole rollouts."""
    seed: int = Field(0, ge=0, lt=2**31)
    """Random seed for the initial weights and the training episodes."""
    test_episodes: int = Field(20, ge=0, le=10_000)
    """Test episodes per policy in the final comparison with the baselines."""
    ppo: PPOSettings = PPOSettings()
    tuning: Tuning = Tuning()
    adaptation: Adaptation = Field(Adaptation(), json_schema_extra=OMIT_IF_DEFAULT)
    distillation: Distillation = Field(Distillation(), json_schema_extra=OMIT_IF_DEFAULT)
    validation: Validation = Validation()

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Validate the settings, after adding the defaults of the environment and the network."""
        env, ppo = values.get("env"), values.get("ppo")
        defaults = import_environment(env).training if isinstance(env, str) else {}
        ppo = ppo if isinstance(ppo, Mapping) else {}
        if ppo.get("network", CANDIDATES) != CANDIDATES or ppo.get("warm_start"):
            defaults = {
                **defaults,
                **{f"ppo.{name}": off for name, off in ONLY_FOR_CANDIDATES.items()},
            }
        if ppo.get("network") == GRAPH:
            defaults = {**defaults, "observation": GRAPH}
        return super().checked(merged(merged({}, defaults), values) if defaults else values)

    @model_validator(mode="after")
    def check_combination(self) -> Self:
        ppo = self.ppo
        if self.method == "tuned" and (ppo.runs_in_torch or ppo.device != "cpu" or ppo.warm_start):
            raise ValueError(
                "method: tuned has no network. Leave out ppo.network, ppo.device and "
                "ppo.warm_start."
            )
        if ppo.runs_in_torch and self.adaptation.variations:
            raise ValueError("adaptation needs ppo.network: candidates. Leave one of them out.")
        is_compiled = self.method == "ppo" and ppo.sampling == "compiled"
        if self.distillation.variations and not is_compiled:
            raise ValueError(
                "distillation needs method: ppo with ppo.sampling: compiled. Set those, or leave "
                "distillation out."
            )
        if self.method == "ppo" and len(self.scenarios) > self.ppo.envs:
            raise ValueError(
                f"Each scenario needs a warehouse. Set ppo.envs={len(self.scenarios)}."
            )
        is_graph = self.observation.partition(",")[0].strip() == GRAPH
        if ppo.network == GRAPH and not is_graph:
            raise ValueError(
                f"ppo.network: graph cannot read {self.observation}. Set observation to graph."
            )
        if self.observation != "features" and not ppo.runs_in_torch:
            needed, value = ("another", "graph or ") if is_graph else ("your own", "")
            raise ValueError(
                f"observation: {self.observation} needs {needed} network. Set ppo.network to "
                f"{value}module:Class, or observation to features."
            )
        return self

    def warn_of_unused_settings(self, changes: Mapping[str, Any]) -> None:
        """Warn of settings for a stage that this run does not have.

        A stored config lists every default, so a PPO default warns only if `changes` names it.
        """
        defaults, named = self.checked({"env": self.env}).ppo, merged({}, changes).get("ppo", ())
        for name in () if self.ppo.head_start else NEED_HEAD_START:
            value = getattr(self.ppo, name)
            if value and (name in named or value != getattr(defaults, name)):
                warn(f"ppo.{name} has no effect without a head start, and ppo.head_start is 0.")
        is_tuned = self.method == "tuned" or self.ppo.head_start
        for name in () if is_tuned else ("variations", "spread"):
            if getattr(self.tuning, name) != getattr(Tuning(), name):
                warn(f"tuning.{name} has no effect without a head start, and ppo.head_start is 0.")
        if self.adaptation != Adaptation():
            if self.method == "tuned":
                warn("adaptation has no effect with method: tuned. Use tuning.variations.")
            elif not self.adaptation.variations:
                warn("adaptation has no effect without adaptation.variations.")

    def load_scenario(self) -> Scenario:
        env = import_environment(self.env) if self.env else description_of(None)
        first = next((entry for entry in self.scenarios[:1] if not is_change(entry)), None)
        source = self.scenario or first or env.default_scenario
        return load_scenario(whole_scenario(source), self.overrides)

    def trained_on(self, scenario: Scenario) -> list[Scenario]:
        """The scenarios to train on: the entries of `scenarios`, or else `scenario` alone."""
        try:
            listed = [
                load_scenario(scenario, entry)  # type: ignore[arg-type]
                if is_change(entry)
                else load_scenario(whole_scenario(entry), self.overrides)
                for entry in self.scenarios
            ]
        except InputError as error:
            raise InputError(f"scenarios: {error}") from None
        for other in listed:
            if other.kind != scenario.kind:
                raise InputError(
                    f"scenarios: '{other.name}' is of the kind {other.kind}, and '{scenario.name}' "
                    f"of the kind {scenario.kind}. One agent trains on one kind."
                )
        return listed or [scenario]

    def environment_for(self, scenario: Scenario) -> Description:
        return description_for(scenario, import_environment(self.env) if self.env else None)

    def tuning_variations(self, scenario: Scenario) -> list[Scenario]:
        """The scenario under each of `tuning.variations`."""
        return variations_of(scenario, self.tuning.variations, "tuning.variations")

    def settled_for(self, scenario: Scenario) -> Self:
        """Check the config against the scenario, and fill in `env`, `decisions`, `rules`, `reward`.

        With `decisions` filled in, an agent that plays another scenario takes no kind of decision
        that it never saw in training.
        """
        env = self.environment_for(scenario)
        # These three calls raise an error for a reward or an observation that does not fit.
        env.reward_weights(self.reward)
        env.lead_column(scenario, env.reward_or_default(self.reward))
        parse_observation(env, self.observation)
        rules = env.parse_rules(self.rules)
        trained_on = self.trained_on(scenario)
        decisions = [
            env.make_batch(each, 1, self.decisions, self.candidates, rules).decisions
            for each in (*trained_on, *self.tuning_variations(scenario))
        ]
        taken = set().union(*decisions[: len(trained_on)])
        seen = (
            kind.label
            for kind in env.batch_type.decision_kinds
            if kind in taken or kind.label in self.adaptation.variations
        )
        if self.ppo.imitation and not env.searched:
            raise InputError(f"{env.id} cannot look ahead. Set ppo.imitation=0.")
        settled = {
            "env": env.id,
            "decisions": self.decisions or tuple(seen),
            "rules": self.rules or str(rules),
            "reward": env.reward_or_default(self.reward),
        }
        return self.model_copy(update=settled)


def is_change(entry: str | Mapping[str, Any]) -> bool:
    """Whether an entry of `scenarios` changes `scenario`. A whole scenario names its kind."""
    return isinstance(entry, Mapping) and "kind" not in entry


def whole_scenario(entry: str | Mapping[str, Any]) -> Source:
    return entry if isinstance(entry, str) else checked_scenario(entry)


def variations_of(
    scenario: Scenario, variations: Iterable[Mapping[str, Any]], key: str
) -> list[Scenario]:
    """The scenario under each set of changes. Errors name the config's `key`."""
    try:
        others = [load_scenario(scenario, changes) for changes in variations]
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if any(other.kind != scenario.kind for other in others):
        raise InputError(f"{key} cannot change the kind of scenario.")
    return others

"""The settings of a training run."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from rmfs_gym import InputError, load_scenario
from rmfs_gym.decisions.batch import DEFAULT_CANDIDATES, Candidates
from rmfs_gym.envs import Description, description_for, description_of
from rmfs_gym.envs.forms import parse_observation
from rmfs_gym.errors import unknown, warn
from rmfs_gym.formats.settings import read_settings
from rmfs_gym.importing import IMPORT_PATH
from rmfs_gym.scenario import PRESETS, Scenario, Source
from rmfs_gym.scenario.loading import anchor_files, checked_scenario, scenario_keys
from rmfs_gym.scenario.section import OMIT_IF_DEFAULT, NotNegative, Positive, Section, Share, merged

from ..importing import import_environment
from .shipped import USUAL_AGENTS

MOST_ROLLOUT_STEPS, MOST_SCENARIOS = 2**21, 256
CANDIDATES = "candidates"
"""The name of our default network, which scores each row of the candidate list."""
GRAPH = "graph"
"""The name of our graph network, and of the observation form that it reads."""
WAVE_CREDIT = "wave"
ONLY_FOR_CANDIDATES = {"head_start": 0, "imitation": 0, "anchor": 0}
ONLY_FOR_GRAPHS = "graph_width", "graph_layers"
AFTER_HEAD_START = "imitation", "anchor", "sharpness"


class PPOSettings(Section):
    envs: int = Field(64, ge=1, le=4096)
    """Number of warehouses that are simulated in parallel."""
    rollout_steps: int = Field(512, ge=2)
    """Decisions per warehouse between two PPO updates."""
    minibatch: int = Field(2048, ge=2)
    """Decisions per gradient step."""
    epochs: int = Field(1, ge=1, le=100)
    """Passes over each rollout per update."""
    learning_rate: Positive = Field(1e-3, le=1)
    """The initial learning rate. It decays linearly to zero."""
    optimizer: Literal["adam", "soap"] = Field("adam", json_schema_extra=OMIT_IF_DEFAULT)
    """The optimizer. `soap` [learns more per step](fast-ppo.md#the-optimizer) than `adam`, and
    takes a higher learning rate."""
    gamma: Share = 0.999
    """The discount factor per decision."""
    gae_lambda: Share = 0.995
    """The lambda of generalized advantage estimation (GAE). Higher values rely more on observed
    rewards, and less on the critic."""
    clip_range: Positive = 0.2
    """PPO's clipping range for the probability ratio."""
    entropy: NotNegative = 0.0
    """The weight of the entropy bonus."""
    final_entropy: NotNegative | None = Field(None, json_schema_extra=OMIT_IF_DEFAULT)
    """If set, the entropy weight moves linearly from `entropy` to this value during the run."""
    width: int = Field(32, ge=1, le=1024)
    """Units per hidden layer of the network that scores a candidate."""
    head_start: NotNegative = Field(3.5, le=100)
    """Time spent tuning a linear scorer that PPO then starts from (the head start), as a multiple
    of the PPO stage's time. With 0 there is no head start."""
    sharpness: Positive = Field(2.0, le=1000)
    """Factor by which the head start's scores are multiplied to give PPO's initial logits."""
    imitation: NotNegative = Field(0.0, le=100, json_schema_extra=OMIT_IF_DEFAULT)
    """Time spent after the head start on teaching the network to predict look-ahead rollouts, as a
    multiple of the PPO stage's time."""
    anchor: NotNegative = Field(0.0, le=1000, json_schema_extra=OMIT_IF_DEFAULT)
    """Weight of a KL penalty that keeps PPO near the policy of its head start. Any value above 0
    also freezes the network's linear part."""
    credit: Literal["warehouse", "station", "wave"] = Field(
        "warehouse", json_schema_extra=OMIT_IF_DEFAULT
    )
    """Which later rewards are credited to a decision: those of the whole warehouse, of decisions at
    the same station, or of decisions in the same wave."""
    storage_credit: NotNegative = Field(0.0, le=1000, json_schema_extra=OMIT_IF_DEFAULT)
    """In `RMFS-Realtime-v1` and in waves: the weight with which a `storage` decision is charged for
    [the driving that it is expected to cause](fast-ppo.md#credit-for-storage)."""
    shaped_time: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """In `RMFS-Realtime-v1`, for a reward that puts a cost on `robot_s` (robot time): during
    training, charge [the time that decisions can change](fast-ppo.md#the-price-of-robot-time)."""
    staggered_starts: bool = Field(False, json_schema_extra=OMIT_IF_DEFAULT)
    """End each warehouse's first episode at a random time, so that the parallel episodes are not
    all at the same stage."""
    sampling: Literal["torch", "compiled"] = Field("torch", json_schema_extra=OMIT_IF_DEFAULT)
    """What runs the network during rollouts: PyTorch (`torch`) or the simulation itself
    (`compiled`). `compiled` is [faster](fast-ppo.md#compiled-sampling), but runs only the network
    `candidates`."""
    network: str = Field(CANDIDATES, json_schema_extra=OMIT_IF_DEFAULT)
    """The policy network: `candidates`, [`graph`](graph.md#graph-agents), or
    [your own](own-network.md) as `module:Class`. Only `candidates` can have a head start."""
    graph_width: int = Field(32, ge=1, le=1024, json_schema_extra=OMIT_IF_DEFAULT)
    """For the network `graph`: the size of each node's embedding."""
    graph_layers: int = Field(2, ge=1, le=16, json_schema_extra=OMIT_IF_DEFAULT)
    """For the network `graph`: rounds of message passing between order lines and pods."""
    warm_start: str | None = Field(None, json_schema_extra=OMIT_IF_DEFAULT)
    """A shipped agent, a run folder or a checkpoint whose weights PPO starts from. The network
    `graph` can also start from an agent with the network `candidates`."""
    device: Literal["cpu", "cuda", "auto"] = Field("cpu", json_schema_extra=OMIT_IF_DEFAULT)
    """Where the network is trained. `auto` takes a GPU if there is one."""

    @property
    def runs_in_torch(self) -> bool:
        """Whether the network is one that the simulation cannot run by itself."""
        return self.network != CANDIDATES

    @property
    def has_own_network(self) -> bool:
        return self.network not in (CANDIDATES, GRAPH)

    @property
    def whole_time(self) -> float:
        """Total training time, as a multiple of the PPO stage's time."""
        return 1 + self.head_start + self.imitation * (self.head_start > 0)

    @model_validator(mode="after")
    def check_rollout(self) -> Self:
        if self.envs * self.rollout_steps > MOST_ROLLOUT_STEPS:
            raise ValueError(f"envs x rollout_steps passes the limit of {MOST_ROLLOUT_STEPS:,}.")
        if self.has_own_network and not IMPORT_PATH.fullmatch(self.network):
            raise ValueError(
                f"network must be {CANDIDATES}, {GRAPH} or module:Class, not '{self.network}'."
            )
        whose = "your own network" if self.has_own_network else f"the network {self.network}"
        if self.sampling == "compiled" and self.runs_in_torch:
            raise ValueError(f"The simulation cannot run {whose}. Set sampling to torch.")
        if self.sampling == "compiled" and self.credit == WAVE_CREDIT:
            raise ValueError("credit: wave needs sampling: torch. Change one of them.")
        if self.warm_start and self.head_start:
            raise ValueError("warm_start takes the place of a head start. Set ppo.head_start=0.")
        if self.sampling == "compiled" and self.head_start and self.anchor:
            raise ValueError(
                f"anchor needs sampling: torch, and is {self.anchor:g} here, which may be the "
                "environment's default. Set ppo.anchor=0, or ppo.head_start=0 for random weights."
            )
        unused = dict(ONLY_FOR_CANDIDATES if self.runs_in_torch else {})
        others = ("width",) * self.has_own_network + ONLY_FOR_GRAPHS * (self.network != GRAPH)
        unused |= {name: type(self).model_fields[name].default for name in others}
        for name, value in unused.items():
            if getattr(self, name) != value:
                raise ValueError(f"{name} has no effect on {whose}. Set it to {value}.")
        return self


class Tuning(Section):
    population: int = Field(24, ge=4, le=1024)
    """Linear scorers per generation of CMA-ES."""
    spread: Positive = Field(0.5, le=100)
    """The initial standard deviation of the scorers' weights in CMA-ES."""
    variations: tuple[dict[str, Any], ...] = Field((), max_length=20)
    """Variations of the scenario to tune on as well, each a set of changes to it. They take turns,
    in every second generation."""
    decisions_per_step: Positive = Field(6.5, le=1000)
    """Decisions that tuning simulates in the computing time of one PPO step. This converts a budget
    in PPO steps into a budget for tuning."""


class Adaptation(Section):
    variations: dict[str, Annotated[tuple[dict[str, Any], ...], Field(min_length=1)]] = Field({})
    """For each kind of load (`crowding`, `bulk`, `lull` or `charge`), a list of changes to the
    scenario. After PPO, the weights of that load's features are tuned on these variations."""
    reward: str | dict[str, float] | None = None
    """The reward that the adaptation maximizes. If unset, the run's reward."""
    generations: int = Field(20, ge=1, le=10**6)
    """CMA-ES generations per load. The generations play the load's variations in turn."""
    spread: Positive = Field(4.0, le=100)
    """The initial standard deviation of the adapted weights in CMA-ES."""


class Distillation(Section):
    variations: tuple[dict[str, Any], ...] = Field((), max_length=MOST_SCENARIOS)
    """Sets of changes to the scenario. After PPO and adaptation, a linear scorer is fitted to each.
    Where it does better than the agent, the agent learns to choose as it does."""
    steps: int = Field(10_000_000, ge=1, le=10**12)
    """The decisions that the agent learns from, rounded up to whole rollouts."""
    learning_rate: Positive = Field(0.005, le=1)
    """The first learning rate of this stage. It falls linearly to zero."""
    episodes: int = Field(8, ge=1, le=10_000)
    """The validation episodes on which the agent and each scorer are compared."""

    @field_validator("variations", mode="before")
    @classmethod
    def refuse_presets(cls, listed: Any) -> Any:
        if isinstance(listed, list) and any(isinstance(own, str) for own in listed):
            raise ValueError("List changes to the scenario, as in [{demand.skus: 10000}].")
        return listed

    @model_validator(mode="after")
    def check_used(self) -> Self:
        fields = type(self).model_fields.items()
        if not self.variations and any(getattr(self, name) != own.default for name, own in fields):
            raise ValueError("This stage needs variations, as in [{demand.skus: 10000}].")
        return self


class Validation(Section):
    every_steps: int = Field(500_000, ge=1)
    """Training steps between two validations. The agent is saved at each validation."""
    episodes: int = Field(8, ge=1, le=10_000)
    """Episodes per validation, one per validation seed."""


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
        own = import_environment(env).training if isinstance(env, str) else {}
        ppo = ppo if isinstance(ppo, Mapping) else {}
        if ppo.get("network", CANDIDATES) != CANDIDATES or ppo.get("warm_start"):
            own = {**own, **{f"ppo.{name}": v for name, v in ONLY_FOR_CANDIDATES.items()}}
        if ppo.get("network") == GRAPH:
            own = {**own, "observation": GRAPH}
        return super().checked(merged(merged({}, own), values) if own else values)

    @model_validator(mode="after")
    def check_network(self) -> Self:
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
        """Warn of settings that need a head start, in a run that has none.

        A stored config lists every default, so a default warns only if `changes` names it.
        """
        defaults, named = self.checked({"env": self.env}).ppo, merged({}, changes).get("ppo", ())
        for name in () if self.ppo.head_start else AFTER_HEAD_START:
            value = getattr(self.ppo, name)
            if value and (name in named or value != getattr(defaults, name)):
                warn(f"ppo.{name} has no effect without a head start, and ppo.head_start is 0.")

    def load_scenario(self) -> Scenario:
        env = import_environment(self.env) if self.env else description_of(None)
        first = next((own for own in self.scenarios[:1] if not is_change(own)), None)
        source = self.scenario or first or env.default_scenario
        return load_scenario(whole_scenario(source), self.overrides)

    def trained_on(self, scenario: Scenario) -> list[Scenario]:
        """The scenarios to train on: the entries of `scenarios`, or else `scenario` alone."""
        try:
            listed = [
                load_scenario(scenario, own)  # type: ignore[arg-type]
                if is_change(own)
                else load_scenario(whole_scenario(own), self.overrides)
                for own in self.scenarios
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

    def varied(self, scenario: Scenario) -> list[Scenario]:
        """The scenario under each of `tuning.variations`."""
        return variations_of(scenario, self.tuning.variations, "tuning.variations")

    def settled_for(self, scenario: Scenario) -> Self:
        """Check the config, and write out the environment, decisions, rules and reward.

        In another scenario, the agent then takes no kind of decision that it never saw in training.
        """
        env = self.environment_for(scenario)
        env.reward_weights(self.reward)
        env.lead_column(scenario, env.reward_or_default(self.reward))
        parse_observation(env, self.observation)
        rules = env.parse_rules(self.rules)
        trained_on = self.trained_on(scenario)
        decisions = [
            env.make_batch(each, 1, self.decisions, self.candidates, rules).decisions
            for each in (*trained_on, *self.varied(scenario))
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
    try:
        others = [load_scenario(scenario, changes) for changes in variations]
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
    if any(other.kind != scenario.kind for other in others):
        raise InputError(f"{key} cannot change the kind of scenario.")
    return others


def read_config(path: Path | None, changes: Mapping[str, Any]) -> TrainingConfig:
    """Read a config file and apply `changes`. Paths in the file are relative to its folder."""
    values = merged({}, read_settings(path)) if path else {}
    if path:
        anchor_scenario(values, path.parent)
    if "reward" in changes:
        values.pop("reward", None)
    config = TrainingConfig.checked(merged(values, changes))
    if config.tuning.variations:
        config.varied(config.load_scenario())
    return config


def anchor_scenario(values: dict[str, Any], folder: Path) -> None:
    if isinstance(scenario := values.get("scenario"), str):
        values["scenario"] = anchored_scenario(scenario, folder)
    if isinstance(listed := values.get("scenarios"), list):
        for at, own in enumerate(listed):
            if isinstance(own, str):
                listed[at] = anchored_scenario(own, folder)
            elif isinstance(own, dict):
                anchor_files(own, folder)
    if isinstance(overrides := values.get("overrides"), dict):
        anchor_files(overrides, folder)
    if isinstance(ppo := values.get("ppo"), dict):
        start = ppo.get("warm_start")
        if isinstance(start, str) and start not in USUAL_AGENTS and (folder / start).exists():
            ppo["warm_start"] = str(folder / start)


def anchored_scenario(name: str, folder: Path) -> str:
    return str(folder / name) if name not in PRESETS and Path(name).suffix else name


def routed(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Put the keys that are scenario settings, and not training settings, under `overrides`."""
    training = TrainingConfig.all_keys()
    result = {}
    for key, value in changes.items():
        section = key.partition(".")[0]
        if section not in (*training, *scenario_keys()):
            raise InputError(unknown("key", key, [*training, *scenario_keys()]))
        result[key if section in training else f"overrides.{key}"] = value
    return result

"""The sections of a training config: one for each stage of training, and one for validation."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from rmfs_gym.importing import IMPORT_PATH
from rmfs_gym.scenario.section import OMIT_IF_DEFAULT, NotNegative, Positive, Section, Share

MOST_ROLLOUT_STEPS, MOST_SCENARIOS = 2**21, 256
CANDIDATES = "candidates"
"""The name of our default network, which scores each row of the candidate list."""
GRAPH = "graph"
"""The name of our graph network, and of the observation form that it reads."""
WAVE_CREDIT = "wave"
ONLY_FOR_CANDIDATES = {"head_start": 0, "imitation": 0, "anchor": 0}
"""The PPO settings that only the network `candidates` uses, with the values that turn them off."""
ONLY_FOR_GRAPHS = "graph_width", "graph_layers"
NEED_HEAD_START = "imitation", "anchor", "sharpness"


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
    """The weight with which a `storage` decision is charged for the driving that it is expected to
    cause, [in `RMFS-Realtime-v1`](fast-ppo.md#credit-for-storage) or
    [in waves](graph.md#storage-in-waves)."""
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
    def total_time_factor(self) -> float:
        """Total training time, as a multiple of the PPO stage's time."""
        return 1 + self.head_start + self.imitation * (self.head_start > 0)

    @model_validator(mode="after")
    def check_combination(self) -> Self:
        if self.envs * self.rollout_steps > MOST_ROLLOUT_STEPS:
            raise ValueError(f"envs x rollout_steps passes the limit of {MOST_ROLLOUT_STEPS:,}.")
        if self.has_own_network and not IMPORT_PATH.fullmatch(self.network):
            raise ValueError(
                f"network must be {CANDIDATES}, {GRAPH} or module:Class, not '{self.network}'."
            )
        network = "your own network" if self.has_own_network else f"the network {self.network}"
        if self.sampling == "compiled" and self.runs_in_torch:
            raise ValueError(f"The simulation cannot run {network}. Set sampling to torch.")
        if self.sampling == "compiled" and self.credit == WAVE_CREDIT:
            raise ValueError("ppo.credit=wave needs ppo.sampling=torch.")
        if self.warm_start and self.head_start:
            raise ValueError("warm_start takes the place of a head start. Set ppo.head_start=0.")
        if self.sampling == "compiled" and self.head_start and self.anchor:
            raise ValueError(
                f"anchor needs sampling: torch, and is {self.anchor:g} here, which may be the "
                "environment's default. Set ppo.anchor=0, or ppo.head_start=0 for random weights."
            )
        unused = dict(ONLY_FOR_CANDIDATES if self.runs_in_torch else {})
        inapplicable = ("width",) * self.has_own_network + ONLY_FOR_GRAPHS * (self.network != GRAPH)
        unused |= {name: type(self).model_fields[name].default for name in inapplicable}
        for name, value in unused.items():
            if getattr(self, name) != value:
                raise ValueError(f"{name} has no effect on {network}. Set it to {value}.")
        return self


class Tuning(Section):
    population: int = Field(24, ge=4, le=1024)
    """Linear scorers per generation of CMA-ES."""
    spread: Positive = Field(0.5, le=100)
    """The initial standard deviation of the scorers' weights in CMA-ES."""
    variations: tuple[dict[str, Any], ...] = Field((), max_length=20)
    """Variations of the scenario to tune on as well, each a set of changes to it. Every second
    generation plays the next variation."""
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
    """CMA-ES generations per load. Each generation plays the next of the load's variations."""
    spread: Positive = Field(4.0, le=100)
    """The initial standard deviation of the adapted weights in CMA-ES."""


class Distillation(Section):
    variations: tuple[dict[str, Any], ...] = Field((), max_length=MOST_SCENARIOS)
    """Sets of changes to the scenario. After PPO and adaptation, a linear scorer is fitted to each.
    Where that scorer does better than the agent, the agent learns to imitate it."""
    steps: int = Field(10_000_000, ge=1, le=10**12)
    """Number of decisions that the agent learns from, rounded up to whole rollouts."""
    learning_rate: Positive = Field(0.005, le=1)
    """The initial learning rate of distillation. It decays linearly to zero."""
    episodes: int = Field(8, ge=1, le=10_000)
    """Number of validation episodes on which the agent and each scorer are compared."""

    @field_validator("variations", mode="before")
    @classmethod
    def refuse_presets(cls, listed: Any) -> Any:
        if isinstance(listed, list) and any(isinstance(entry, str) for entry in listed):
            raise ValueError("List changes to the scenario, as in [{demand.skus: 10000}].")
        return listed

    @model_validator(mode="after")
    def check_used(self) -> Self:
        fields = type(self).model_fields.items()
        if not self.variations and any(
            getattr(self, name) != field.default for name, field in fields
        ):
            raise ValueError("This stage needs variations, as in [{demand.skus: 10000}].")
        return self


class Validation(Section):
    every_steps: int = Field(500_000, ge=1)
    """Training steps between two validations. The agent is saved at each validation."""
    episodes: int = Field(8, ge=1, le=10_000)
    """Episodes per validation, one per validation seed."""

"""The table of policy kinds. An entry knows its names, its environment, and how it is built."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from copy import copy
from typing import Any, ClassVar, NamedTuple, Protocol

from rmfs_gym import InputError, RealtimeV1
from rmfs_gym.envs import ENVIRONMENTS, Description, description_of
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.errors import unknown
from rmfs_gym.importing import IMPORT_PATH
from rmfs_gym.rules import RuleSet
from rmfs_gym.scenario import Scenario

from ..planners.batching.methods import BATCHING
from ..planners.waves.methods import METHODS
from ..playing.base import Policy, Scorer
from ..playing.controls import CONTROLS
from ..playing.lookahead import Budget, Lookahead
from ..runs.shipped import SHIPPED_AGENTS
from ..tuned.baselines import BEST_RULE, TUNED, TUNED_V1, tuned
from .batching import BatchingOptions, BatchingPolicy
from .best_rule import best_rule
from .wave_planner import PlannerOptions, PlannerPolicy
from .wave_policy import WavePolicy

LOOKAHEAD = "lookahead"
Finder = Callable[[], Policy]
"""Returns a policy whose input has been checked. For a baseline, the call may run a search."""


class Name(Protocol):
    """A parsed policy name: `search,seconds=2` has the head `search` and one option."""

    text: str
    head: str
    options: dict[str, str]

    @property
    def loaded(self) -> Policy | None: ...


class Request(NamedTuple):
    """What a `Kind` needs to build a policy."""

    name: Name
    env: Description
    scenario: Scenario
    reward: Reward
    find_other: Callable[[str], Policy]
    """Looks up another policy by name, as the planners' option `storage` needs."""


class Kind(ABC):
    title: ClassVar[str] = "Policies"
    names: Mapping[str, str] = {}
    """The names of this kind, each with a description."""
    takes_options: ClassVar[bool] = True
    follows_reward: ClassVar[bool] = True
    """Whether the policy depends on the reward, even without options."""

    @property
    def listed(self) -> Mapping[str, str]:
        """What `rmfs list` shows."""
        return self.names

    def has(self, name: Name) -> bool:
        return name.loaded is None and name.head in self.names

    def environment(self, name: Name, env: Description) -> Description:
        """The environment that the policy plays where other policies play `env`."""
        return env

    @abstractmethod
    def build(self, request: Request) -> Finder:
        """Check the request, and return a function that gives the policy."""


class Baseline(Kind):
    """A policy that is searched for each scenario and reward, unless it is shipped or cached."""

    takes_options = False

    def __init__(
        self, name: str, about: str, find: Callable[..., Policy], env_id: str = ""
    ) -> None:
        self.names, self.find, self.env_id = {name: about}, find, env_id

    def environment(self, name: Name, env: Description) -> Description:
        return description_of(self.env_id) if self.env_id else env

    def build(self, request: Request) -> Finder:
        name, env, scenario, reward, _ = request
        env.reward_weights(reward)
        return lambda: bound_to_env(self.find(env, scenario, reward), env, scenario, name.text)


class LookaheadKind(Kind):
    names: Mapping[str, str] = {
        LOOKAHEAD: "tuned-v1, which tries its best candidates on sampled futures"
    }

    def environment(self, name: Name, env: Description) -> Description:
        searchable = [other for other in ENVIRONMENTS.values() if other.searched]
        return next((other for other in searchable if other.kind == env.kind), searchable[0])

    def build(self, request: Request) -> Finder:
        name, env, scenario, reward, _ = request
        budget = checked_options(Budget, name)
        env.reward_weights(reward)
        return lambda: Lookahead(tuned(env, scenario, reward), env, reward, budget)


class Control(Kind):
    names: Mapping[str, str] = {name: control.about for name, control in CONTROLS.items()}
    takes_options = follows_reward = False

    def build(self, request: Request) -> Finder:
        return finder_of(CONTROLS[request.name.head](), request)


class Loaded(Kind):
    """A shipped agent, a run folder, a checkpoint or `module:name`. Options add a search."""

    names: Mapping[str, str] = {
        name: f"a shipped agent for {env}" for name, (env, _) in SHIPPED_AGENTS.items()
    }
    follows_reward = False

    def has(self, name: Name) -> bool:
        return name.loaded is not None

    def environment(self, name: Name, env: Description) -> Description:
        return (name.loaded and name.loaded.env) or env

    def build(self, request: Request) -> Finder:
        name, env, scenario, reward, _ = request
        policy = name.loaded
        assert policy
        if not name.options:
            return finder_of(policy, request)
        if isinstance(policy, Scorer) and policy.env and env.searched:
            return finder_of(Lookahead(policy, env, reward, checked_options(Budget, name)), request)

        from ..ppo.policy import AgentPolicy, OwnNetworkAgent
        from .wave_rollouts import AgentOptions, RolloutPolicy

        if isinstance(policy, OwnNetworkAgent):
            raise InputError(
                f"Rollouts need a network that the simulation can run, and that of {name.head} "
                "runs in PyTorch. Leave out the options."
            )
        if not isinstance(policy, AgentPolicy):
            raise no_options_error(name)
        if env is not WavePolicy.env:
            searched = LookaheadKind().environment(name, env).id
            raise InputError(
                f"Rollouts need an agent for {searched}, and {name.head} is for {env.id}."
            )
        rollouts = checked_options(AgentOptions, name).rollouts
        return finder_of(RolloutPolicy(policy, rollouts, scenario, reward), request)  # type: ignore[arg-type]


class WavePlanner(Kind):
    title = "Planners, for waves"
    names: Mapping[str, str] = {name: method.about for name, method in METHODS.items()}

    def environment(self, name: Name, env: Description) -> Description:
        return WavePolicy.env

    def build(self, request: Request) -> Finder:
        name, _, scenario, reward, find_other = request
        options = PlannerOptions.checked(name.options)
        planner = PlannerPolicy(name.head, options, scenario, reward)  # type: ignore[arg-type]
        if options.storage in (BEST_RULE, TUNED, TUNED_V1, LOOKAHEAD, *METHODS):
            raise InputError(
                f"'{options.storage}' cannot take the storage decisions alone. "
                "Name an agent or rules."
            )
        if options.storage:
            planner.leave_storage_to(find_other(options.storage))
        return finder_of(planner, request)


class BatchingPlanner(Kind):
    title = "Planners, for cobots"
    names: Mapping[str, str] = {name: method.about for name, method in BATCHING.items()}
    follows_reward = False

    def environment(self, name: Name, env: Description) -> Description:
        return BatchingPolicy.env

    def build(self, request: Request) -> Finder:
        options = BatchingOptions.checked(request.name.options)
        return finder_of(BatchingPolicy(request.name.head, options), request)


class RuleSets(Kind):
    """Rules joined by slashes, or the name of such a set."""

    follows_reward = False

    @property
    def names(self) -> Mapping[str, str]:  # type: ignore[override]
        sets = (env.batch_type.rule_set.named_sets for env in ENVIRONMENTS.values())
        return {name: rules for named in sets for name, rules in named.items()}

    @property
    def listed(self) -> Mapping[str, str]:
        return {"optimal": "the exact optimum of RMFS-Allocation-v0", **self.names}

    def has(self, name: Name) -> bool:
        return not name.loaded and any(self.is_known_in(name, e) for e in ENVIRONMENTS.values())

    def environment(self, name: Name, env: Description) -> Description:
        envs = env, *ENVIRONMENTS.values()
        return next(other for other in envs if self.is_known_in(name, other))

    def is_known_in(self, name: Name, env: Description) -> bool:
        rule_set, head = env.batch_type.rule_set, name.head.lower()
        known = {rule for rules in rule_set.known().values() for rule in rules}
        parts = [part.strip() for part in head.split("/")]
        is_users_own = issubclass(rule_set, RuleSet) and all(map(IMPORT_PATH.fullmatch, parts))
        return head in rule_set.named_sets or not known.isdisjoint(parts) or is_users_own

    def build(self, request: Request) -> Finder:
        name, env, scenario, *_ = request
        rules, simulation = env.parse_rules(name.text), env.batch_type
        for key in name.options.keys() - {kind.label for kind in simulation.rule_grid(scenario)}:
            raise simulation.no_such_decision(scenario, [key])
        return finder_of(Policy(rules), request)


KINDS: tuple[Kind, ...] = (
    Baseline(
        BEST_RULE, "the best order/pod/storage rules for the scenario and the reward", best_rule
    ),
    Baseline(
        TUNED,
        "a linear scorer on the agents' features, fitted to the scenario and the reward",
        tuned,
    ),
    Baseline(TUNED_V1, f"tuned on the features of {RealtimeV1.id}", tuned, RealtimeV1.id),
    LookaheadKind(),
    Control(),
    Loaded(),
    WavePlanner(),
    BatchingPlanner(),
    RuleSets(),
)
"""A name belongs to the first kind that has it and can play the scenario."""


def known_names() -> list[str]:
    return list(dict.fromkeys(name for kind in KINDS for name in kind.names))


def kind_of(name: Name, env: Description, scenario: Scenario) -> Kind:
    """The first kind that has the name and can play the scenario. Otherwise raise an error."""
    policy_envs = {kind: kind.environment(name, env) for kind in KINDS if kind.has(name)}
    for kind, policy_env in policy_envs.items():
        if policy_env.kind == env.kind:
            if name.options and not kind.takes_options:
                raise no_options_error(name)
            return kind
    for policy_env in policy_envs.values():
        raise wrong_environment_error(name.head, policy_env, env, scenario)
    if "/" in name.head:
        default_rules = env.parse_rules(None)
        raise InputError(
            f"'{name.head}' is neither a run folder nor rules such as {default_rules}."
        )
    raise InputError(unknown("policy", name.head, [*known_names(), *env.plain_rules]))


def bound_to_env(policy: Policy, env: Description, scenario: Scenario, label: str) -> Policy:
    """A trained policy plays the environment that it was made for, and any other plays `env`."""
    policy = copy(policy)
    policy.env = policy.env or env
    if policy.env.kind != env.kind:
        raise wrong_environment_error(label, policy.env, env, scenario)
    if policy.rules:
        policy.env.batch_type.check_rules(scenario, policy.env.parse_rules(policy.rules))
    if isinstance(policy.rules, RuleSet) and policy.rules.own:
        # Build a batch with the user's own rules now, so that a mistake in them shows at once.
        policy.env.make_batch(scenario, 1, (), rules=policy.rules).arguments()
    return policy


def finder_of(policy: Policy, request: Request) -> Finder:
    policy = bound_to_env(policy, request.env, request.scenario, request.name.text)
    return lambda: policy


def checked_options(section: Any, name: Name) -> Any:
    try:
        return section.checked(name.options)
    except InputError as error:
        raise InputError(f"{name.text}: {error}") from None


def no_options_error(name: Name) -> InputError:
    return InputError(f"Only rules, planners and agents take options, and '{name.head}' is none.")


def wrong_environment_error(
    label: str, policy_env: Description, env: Description, scenario: Scenario
) -> InputError:
    return InputError(
        f"'{label}' plays {policy_env.id}, and the scenario '{scenario.name}' is for {env.id}. "
        f"Choose a scenario such as {policy_env.default_scenario}."
    )

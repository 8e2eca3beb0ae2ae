"""From the name that a user gives to a policy."""

import os
import re
from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from rmfs_gym import InputError
from rmfs_gym.envs import ENVIRONMENTS, Description, description_for
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.errors import unknown
from rmfs_gym.scenario import Scenario, WaveScenario

from ..importing import import_object
from ..planners.batching.methods import BATCHING
from ..planners.waves.methods import METHODS
from ..policies.base import Policy, Scorer
from ..policies.batching import BatchingOptions, BatchingPolicy
from ..policies.controls import FirstCandidate, RandomCandidate
from ..policies.custom import FunctionPolicy
from ..policies.lookahead import Budget, Lookahead
from ..policies.planner import PlannerOptions, PlannerPolicy
from ..policies.planning import WavePolicy
from ..runs.config import TrainingConfig
from ..runs.folder import ABOUT, SHIPPED_AGENTS, agent_file, config_of, located
from ..tuned.checkpoints import ScorerFile
from .baselines import BEST_RULE, TUNED, best_rule, tuned

SEARCHED = {BEST_RULE: best_rule, TUNED: tuned}
LOOKAHEAD = "lookahead"
CONTROLS = {"random-candidate": RandomCandidate, "first-candidate": FirstCandidate}
IMPORT_PATH = re.compile(r"\w[\w.]*:\w+")


def known_names() -> list[str]:
    sets = (name for env in ENVIRONMENTS.values() for name in env.batch_type.rule_set.named_sets)
    planners = [*METHODS, *BATCHING]
    return list(dict.fromkeys([*SEARCHED, LOOKAHEAD, *CONTROLS, *SHIPPED_AGENTS, *sets, *planners]))


def is_run(name: str) -> bool:
    """A folder that happens to bear a policy's name does not hide that policy.

    A trained policy does hide a plain rule: run folders named `fixed` are older than that rule.
    """
    if any(name in env.plain_rules for env in ENVIRONMENTS.values()):
        return name not in known_names() and agent_file(Path(name)).is_file()
    return name not in known_names() and os.path.exists(name)  # noqa: PTH110 - Path can raise


class PolicyName:
    """A name, taken apart: `search,seconds=2` has a head and an option."""

    def __init__(self, text: str) -> None:
        head, *options = [text] if is_run(text) else re.split(r",(?=\s*[\w-]+=)", text)
        pairs = (option.split("=", 1) for option in options)
        self.text, self.head = text, head
        self.options = {key.strip().replace("-", "_"): value.strip() for key, value in pairs}
        self.path = located(head) if head in SHIPPED_AGENTS or is_run(head) else None
        """The run folder or the file of a trained policy."""

    @property
    def run_folder(self) -> Path | None:
        return self.path and (self.path if self.path.is_dir() else self.path.parent)

    @property
    def config(self) -> TrainingConfig | None:
        """That of the training, if the policy lies in its run folder."""
        return config_of(run) if (run := self.run_folder) and (run / ABOUT).is_file() else None

    @cached_property
    def loaded(self) -> Policy | None:
        """What a file or a module holds under the head."""
        if self.path is None:
            return as_policy(import_object(self.head)) if IMPORT_PATH.fullmatch(self.head) else None
        if (file := agent_file(self.path)).suffix == ".json":
            return ScorerFile.read(file).policy()
        from ..ppo.checkpoints import Checkpoint
        from ..ppo.playing import AgentPolicy

        checkpoint = Checkpoint(self.path)
        return AgentPolicy(checkpoint.network(), checkpoint.config)

    def resolve(self, env: Description, scenario: Scenario, reward: Reward) -> Callable[[], Policy]:
        """Check it now. A baseline that needs a search is found when the result is called."""
        if self.head in SEARCHED and not self.options:
            find = SEARCHED[self.head]
            return lambda: bound(find(env, scenario, reward), env, scenario, self.text)
        if self.head == LOOKAHEAD:
            env, budget = searchable(self.head, scenario), self.budget()
            env.reward_weights(reward)
            return lambda: Lookahead(tuned(env, scenario, reward), env, reward, budget)
        return checked(self.policy(env, scenario, reward), env, scenario, self.text)

    def budget(self) -> Budget:
        try:
            return Budget.checked(self.options)
        except InputError as error:
            raise InputError(f"{self.text}: {error}") from None

    def policy(self, env: Description, scenario: Scenario, reward: Reward) -> Policy:
        if self.head in BATCHING and env is BatchingPolicy.env:
            return BatchingPolicy(self.head, BatchingOptions.checked(self.options))
        if self.head in METHODS:
            return self.planner(env, in_waves(self.head, scenario), reward)
        if self.head not in (*SEARCHED, *CONTROLS) and not self.loaded:
            return self.rules(env, scenario)
        if not self.options:
            return self.loaded or CONTROLS[self.head]()

        if isinstance(scorer := self.loaded, Scorer) and scorer.env and scorer.env.searched:
            bound(scorer, env, scenario, self.head)
            return Lookahead(scorer, scorer.env, reward, self.budget())

        from ..ppo.playing import AgentPolicy
        from ..ppo.rollouts import AgentOptions, RolloutPolicy

        if not isinstance(agent := self.loaded, AgentPolicy):
            raise InputError(
                f"Only rules, planners and agents take options, and '{self.head}' is none."
            )
        if (own := bound(agent, env, scenario, self.head).env or env) is not WavePolicy.env:
            later = searchable("rollouts", scenario).id
            raise InputError(
                f"Rollouts need an agent for {later}, and {self.head} is for {own.id}."
            )
        rollouts = AgentOptions.checked(self.options).rollouts
        return RolloutPolicy(agent, rollouts, in_waves("rollouts", scenario), reward)

    def planner(self, env: Description, scenario: WaveScenario, reward: Reward) -> Policy:
        options = PlannerOptions.checked(self.options)
        planner = PlannerPolicy(self.head, options, scenario, reward)
        if options.storage in (*SEARCHED, LOOKAHEAD, *METHODS):
            raise InputError(
                f"'{options.storage}' cannot take the storage decisions alone. "
                "Name an agent or rules."
            )
        if options.storage:
            planner.leave_storage_to(policy_for(options.storage, scenario, reward, env))
        return planner

    def rules(self, env: Description, scenario: Scenario) -> Policy:
        simulation, head = env.batch_type, self.head.lower()
        known = {name for rules in simulation.rule_set.known().values() for name in rules}
        parts = [part.strip() for part in head.split("/")]
        if head not in simulation.rule_set.named_sets and known.isdisjoint(parts):
            if len(parts) > 1:
                usual = env.parse_rules(None)
                raise InputError(
                    f"'{self.head}' is neither a run folder nor rules such as {usual}."
                )
            for other in ENVIRONMENTS.values():
                if head in (*other.plain_rules, *(BATCHING if other is BatchingPolicy.env else ())):
                    raise InputError(
                        f"'{head}' is a policy for {other.id}. Choose a scenario such as "
                        f"{other.default_scenario}."
                    )
            raise InputError(unknown("policy", self.head, [*known_names(), *env.plain_rules]))
        rules = env.parse_rules(self.text)
        for key in self.options.keys() - {kind.label for kind in simulation.rule_grid(scenario)}:
            raise simulation.no_such_decision(scenario, [key])
        simulation.check_rules(scenario, rules)
        return Policy(rules)


def bound(policy: Policy, env: Description, scenario: Scenario, name: str) -> Policy:
    """A trained policy plays the environment that it was made for, and any other plays `env`."""
    policy = copy(policy)
    policy.env = policy.env or env
    if policy.env.kind != env.kind:
        raise InputError(
            f"{name} was trained on {policy.env.id}, and the scenario '{scenario.name}' is for "
            f"{env.id}. Choose a scenario such as {policy.env.default_scenario}."
        )
    if policy.rules:
        policy.env.batch_type.check_rules(scenario, policy.rules)
    return policy


def checked(
    policy: Policy, env: Description, scenario: Scenario, name: str
) -> Callable[[], Policy]:
    policy = bound(policy, env, scenario, name)
    return lambda: policy


def in_waves(what: str, scenario: Scenario) -> WaveScenario:
    if description_for(scenario) is not WavePolicy.env:
        raise InputError(f"'{what}' is for waves. Choose a scenario such as wave-medium.")
    return cast(WaveScenario, scenario)


def searchable(what: str, scenario: Scenario) -> Description:
    able = [env for env in ENVIRONMENTS.values() if env.searched]
    for env in able:
        if env.kind == scenario.kind:
            return env
    raise InputError(
        f"'{what}' plays {able[0].id}, and the scenario '{scenario.name}' is for "
        f"{description_for(scenario).id}. Choose one such as {able[0].default_scenario}."
    )


def environment_for(
    scenario: Scenario, wanted: Description | None, policies: Iterable[Policy | None]
) -> Description:
    """The one that is wanted; or else the first trained policy's, or the scenario's own."""
    trained = (policy.env for policy in policies if policy and policy.env)
    fitting = (env for env in trained if env.kind == scenario.kind)
    return description_for(scenario, wanted or next(fitting, None))


def policy_for(
    name: str, scenario: Scenario, reward: Reward, env: Description | None = None
) -> Policy:
    """Any policy, by its name."""
    return PolicyName(name).resolve(description_for(scenario, env), scenario, reward)()


def as_policy(thing: Any) -> Policy:
    if isinstance(thing, Policy):
        return thing
    if all(hasattr(thing, name) for name in ("predict", "observation_space", "action_space")):
        from ..policies.model import ModelPolicy
        from ..ppo.playing import AgentPolicy

        if not hasattr(thing, "rmfs_config"):
            return ModelPolicy(thing)
        if thing.get_env() is None or ModelPolicy(thing).is_plain:
            return AgentPolicy(thing.policy.mlp_extractor, thing.rmfs_config)
        return ModelPolicy(thing)
    if callable(thing):
        return FunctionPolicy(thing)
    raise InputError(f"A policy is a function, or a Stable-Baselines3 model, not {thing!r:.60}.")

"""Any baseline or agent as an expert inside a user's own loop."""

from collections.abc import Collection
from copy import copy
from dataclasses import fields
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from gymnasium.error import ResetNeeded

from rmfs_gym import InputError
from rmfs_gym.compiled import Array
from rmfs_gym.decisions import Batch, Named
from rmfs_gym.decisions.batch import AllCandidates
from rmfs_gym.envs.adapter import Adapter
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.envs.single import WarehouseEnv
from rmfs_gym.envs.warehouses import Group
from rmfs_gym.errors import warn
from rmfs_gym.rules.own import OwnRule

from ..playing.base import Policy
from ..policies.kinds import kind_of
from .names import PolicyName, named


def load_policy(policy: Any, env: Any, reward: Reward | None = None) -> "Expert":
    """Load a policy as an expert, which tells you what that policy would do in your environment.

    - `policy`: any name or object that `evaluate` takes, except a planner.
    - `env`: a single or a vector environment, with or without wrappers, or forks of one.
    - `reward`: what `best-rule`, `tuned` and searches optimize. If unset, the environment's reward.

    Following the expert plays exactly the episode that `evaluate` plays on the same seed. If the
    policy needs other `rules` or `decisions` for that, and you did not set them, the environment is
    changed to match, with a warning. You also get a warning if the environment's arguments make
    that episode impossible.

    ```python
    import gymnasium as gym

    from rmfs_agents import load_policy

    env = gym.make("rmfs_gym:RMFS-Realtime-v1", scenario="realtime-small", reward="energy")
    expert = load_policy("lookahead", env)
    observation, info = env.reset(seed=0)
    observation, reward, terminated, truncated, info = env.step(expert.act())
    ```
    """
    return Expert(named("the policy", policy), env, reward)


class Expert:
    """A policy attached to your environment, as returned by `load_policy`."""

    def __init__(self, name: PolicyName, env: Any, reward: Reward | None) -> None:
        self._name, self._reward, self._adapters = name, reward, adapters_in(env)
        self._is_single = isinstance(getattr(env, "unwrapped", None), WarehouseEnv)
        self._advisers = WeakKeyDictionary[Group, Adviser]()
        for adapter in self._adapters:
            self._adapt(adapter)
            for group, _ in adapter._own_places():
                self._adviser(adapter, group)

    def act(self) -> Any:
        """The expert's action for each pending decision: an array, or an int for one environment.

        Asking twice gives the same answer, and you need not follow it.
        """
        rows = []
        for adapter in self._adapters:
            found = np.zeros(adapter._warehouses.size, np.int64)
            for group, indexes in adapter._own_places():
                found[group.indexes[indexes]] = self._adviser(adapter, group).rows(indexes)
            rows.append(found[adapter._own_indexes()])
        return int(rows[0][0]) if self._is_single else np.concatenate(rows)

    def _adviser(self, adapter: Adapter, group: Group) -> "Adviser":
        if group not in self._advisers:
            policy = self._policy(adapter, group)
            check_fit(self._name.text, policy, group.batch)
            self._advisers[group] = Adviser(policy, group.batch)
        return self._advisers[group]

    def _policy(self, adapter: Adapter, group: Group) -> Policy:
        name, env, scenario = self._name, adapter._warehouses.settings.env, group.scenario
        reward = self._reward or adapter._rewards.given[group.indexes[0]]
        if (home := name.environment(env, scenario)).id != env.id:
            raise InputError(
                f"'{name.text}' plays {home.id}, and this environment is {env.id}. "
                f"Make the environment with the id {home.id}."
            )
        if callable(reward) and (name.options or kind_of(name, env, scenario).follows_reward):
            raise InputError(
                f"'{name.text}' cannot aim at a reward function. Give load_policy a named reward "
                f"or weights, as in reward='{env.reward_or_default(None)}'."
            )
        policy = copy(name.resolve(home, scenario, reward)())
        if policy.takes_own_steps:
            raise InputError(
                f"'{name.text}' does more than choose a row at each decision, so it cannot be an "
                "expert. Play it with evaluate, or load a rule, a scorer or an agent."
            )
        policy.rules = policy.rules or env.parse_rules(None)
        return policy

    def _adapt(self, adapter: Adapter) -> None:
        """Set the rules and the decisions that the policy needs, unless the user chose them."""
        warehouses, changes = adapter._warehouses, dict[str, Any]()
        pairs = [(self._policy(adapter, group), group.batch) for group in warehouses.groups]
        rules = {policy.rules for policy, batch in pairs if any(lacking_rules(policy, batch))}
        if len(rules) == 1:
            (changes["rules"],) = rules
        wanted = [decisions_to_pose(policy, batch) for policy, batch in pairs]
        if wanted != [batch.decisions for _, batch in pairs]:
            changes["decisions"] = [kind.label for kind in sorted(set().union(*wanted))]
        changes = {name: own for name, own in changes.items() if name not in adapter._chosen}
        shown = changes | ({"rules": str(changes["rules"])} if "rules" in changes else {})
        if changes and warehouses.is_between_episodes():
            adapter._change_arguments(changes)
            warn(
                f"So that '{self._name.text}' plays as it does in evaluate, the environment now "
                f"has {', '.join(f'{name}={own!r}' for name, own in shown.items())}. Make it "
                "with that to avoid this warning."
            )


class Adviser:
    """A policy that follows the episodes of one batch."""

    def __init__(self, policy: Policy, batch: Batch) -> None:
        self.policy, self.batch = policy, batch
        policy.begin(batch, [0] * batch.size)
        self.is_own = np.isin(range(len(batch.decision_kinds)), [*own_decisions(policy, batch)])
        self.episodes, self.steps, self.answers = np.full((3, batch.size), -1)

    def rows(self, indexes: Array) -> Array:
        batch, turn = self.batch, self.batch.state.turn
        if not batch.started[indexes].all():
            raise ResetNeeded("Call reset before asking an expert.")
        for index in indexes[self.episodes[indexes] != batch.episodes[indexes]].tolist():
            self.policy.begin_again(index, int(turn["seed"][index]))
            self.episodes[index], self.steps[index] = batch.episodes[index], -1
        self.answers[batch.ended] = 0
        due = indexes[(self.steps[indexes] != turn["steps"][indexes]) & ~batch.ended[indexes]]
        is_own = self.is_own[turn["decision"][due]]
        if is_own.any():
            self.answers[due[is_own]] = self.policy.choose(batch, due[is_own])
        if not is_own.all():
            rules = None if self.policy.rules == batch.rules[0] else self.policy.rules
            self.answers[due[~is_own]] = batch.rule_actions(rules)[due[~is_own]]
        self.steps[due] = turn["steps"][due]
        return self.answers[indexes]


def own_decisions(policy: Policy, batch: Batch) -> Collection[Named]:
    """The kinds of decision that the policy takes itself when it is evaluated."""
    return batch.checked_decisions(policy.decisions)


def decisions_to_pose(policy: Policy, batch: Batch) -> set[Named]:
    """All kinds of decision, except those that do not come up when the policy is evaluated."""
    unasked = {*batch.unasked_of_rules} - {*own_decisions(policy, batch)}
    return batch.checked_decisions(None) - unasked


def lacking_rules(policy: Policy, batch: Batch) -> tuple[list[str], list[str]]:
    """The policy's rules that no row can express, and those the environment replaces by others."""
    wanted, present = policy.rules, batch.rules[0]
    assert wanted
    taken, rowless = own_decisions(policy, batch), []
    for kind in batch.decisions - {*taken, *batch.unasked_of_rules}:
        rule = wanted.of(kind)
        is_special = rule in batch.mode_rules or isinstance(rule, OwnRule)
        if (
            (is_special and rule != present.of(kind))
            or not batch.state.applies[0, kind, rule]
            or (batch.switches_rules and wanted != present)
        ):
            rowless.append(rule.label)
    kinds = {kind.label: kind for kind in batch.decision_kinds}
    replaced = [
        rule.label
        for name in (field.name for field in fields(wanted))
        if (rule := getattr(wanted, name)) != (other := getattr(present, name))
        and (
            name not in kinds
            or other in batch.mode_rules
            or rule in batch.mode_rules
            or kinds[name] in batch.grid.keys() - batch.decisions - {*taken}
        )
    ]
    return rowless, replaced


def check_fit(label: str, policy: Policy, batch: Batch) -> None:
    """Refuse a policy that cannot play here, and warn if it cannot play as it is evaluated."""
    rowless, replaced = lacking_rules(policy, batch)
    with_rules = f"Make the environment with rules='{policy.rules}'."
    if rowless:
        raise InputError(f"No row stands for the rule {rowless[0]} of '{label}' here. {with_rules}")
    differs = f"'{label}' will not play the episodes that evaluate plays"
    if replaced:
        warn(f"{differs}: the environment does not follow its rule {replaced[0]}. {with_rules}")
    if kept := sorted(kind.label for kind in {*own_decisions(policy, batch)} - batch.decisions):
        warn(f"{differs}: rules take the decisions {', '.join(kept)}. Leave decisions out.")
    for kind in batch.decisions - decisions_to_pose(policy, batch):
        if policy.rules and policy.rules.of(kind) != batch.rules[0].of(kind):
            raise InputError(f"No row stands for the {kind.label} rule of '{label}'. {with_rules}")
        warn(f"{differs}: it takes no {kind.label} decisions there. Leave them out of decisions.")
    there = "all" if isinstance(policy.candidates, AllCandidates) else policy.candidates
    if policy.decisions != () and there != (here := "all" if batch.lists_all else batch.candidates):
        warn(f"{differs}: it has candidates={there!r} there, and {here!r} here.")


def adapters_in(env: Any) -> list[Adapter]:
    """Find our environments under any wrappers. A vector of single environments has several."""
    inner = getattr(env, "unwrapped", env)
    if isinstance(inner, Adapter):
        return [inner]
    if (members := getattr(inner, "envs", None)) is None:
        raise InputError(
            f"An expert needs an rmfs-gym environment in this process, not {env!r:.60}. "
            "Make it with gym.make, gym.make_vec or WarehouseVecEnv."
        )
    return [
        one
        for own in (members if isinstance(members, list) else [members])
        for one in adapters_in(own)
    ]

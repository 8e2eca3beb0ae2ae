"""From the name that a user gives to a policy."""

import os
import re
from pathlib import Path

from rmfs_gym import InputError
from rmfs_gym.decisions import BENCHMARK_SETS, RULES_OF, RuleSet
from rmfs_gym.decisions.batch import no_such_decision
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.envs.simulations import SIMULATIONS
from rmfs_gym.errors import unknown
from rmfs_gym.scenario import Scenario, WaveScenario

from ..planners.methods import METHODS
from ..runs.folder import SHIPPED_AGENTS, agent_file, located
from ..tuned.checkpoints import scorer_policy
from .base import Policy
from .custom import import_policy
from .planner import PlannerOptions, PlannerPolicy
from .random_candidate import RandomCandidate

BEST_RULE, TUNED, RANDOM_CANDIDATE = "best-rule", "tuned", "random-candidate"
SEARCHED = (BEST_RULE, TUNED)
NAMES = (*SEARCHED, RANDOM_CANDIDATE, *SHIPPED_AGENTS, *BENCHMARK_SETS, *METHODS)
IMPORT_PATH = re.compile(r"\w[\w.]*:\w+")
RULE_NAMES = {name for rules in RULES_OF.values() for name in rules}


def is_run(name: str) -> bool:
    """A folder that happens to bear a policy's name does not hide that policy."""
    return name not in NAMES and os.path.exists(name)  # noqa: PTH110 - Path raises on long names


def run_folder(name: str) -> Path | None:
    """Of a policy that is a trained agent, or one of its checkpoints."""
    head = split_options(name)[0]
    if not (head in SHIPPED_AGENTS or is_run(head)):
        return None
    return located(head) if located(head).is_dir() else located(head).parent


def split_options(name: str) -> tuple[str, dict[str, str]]:
    """`search,seconds=2` is a name and an option."""
    head, *options = [name] if is_run(name) else re.split(r",(?=\s*[\w-]+=)", name)
    pairs = (option.split("=", 1) for option in options)
    return head, {key.strip().replace("-", "_"): value.strip() for key, value in pairs}


def checked_policy(name: str, scenario: Scenario, reward: Reward) -> Policy | None:
    """None for one that has to be searched for, which can wait until all input is checked."""
    return None if name in SEARCHED else named_policy(name, scenario, reward)


def named_policy(name: str, scenario: Scenario, reward: Reward) -> Policy:
    """Any but those that have to be searched for."""
    head, options = split_options(name)
    if head in METHODS:
        settings = PlannerOptions.checked(options)
        planner = PlannerPolicy(head, settings, waves_only(head, scenario), reward)
        if settings.storage:
            planner.storer = plain_policy(settings.storage, scenario)
            planner.candidates = planner.storer.candidates
        return planner
    policy = Policy() if head in SEARCHED and options else plain_policy(head, scenario)
    simulation = SIMULATIONS[scenario.kind]
    if type(policy) is Policy and head not in SEARCHED:
        policy.rules = RuleSet.parse(name)
        for key in options.keys() - {kind.label for kind in simulation.rule_grid(scenario)}:
            raise InputError(no_such_decision(scenario, [key]))
        options = {}
    if not options:
        simulation.check_rules(scenario, policy.rules)
        return policy

    from ..ppo.playing import AgentPolicy
    from ..ppo.rollouts import AgentOptions, RolloutPolicy

    if not isinstance(policy, AgentPolicy):
        raise InputError(f"Only rules, planners and PPO agents take options, and '{head}' is none.")
    rollouts = AgentOptions.checked(options).rollouts
    return RolloutPolicy(policy, rollouts, waves_only("rollouts", scenario), reward)


def waves_only(what: str, scenario: Scenario) -> WaveScenario:
    if not isinstance(scenario, WaveScenario):
        raise InputError(f"'{what}' is for waves. Choose a scenario such as wave-medium.")
    return scenario


def plain_policy(name: str, scenario: Scenario) -> Policy:
    if name in (*SEARCHED, *METHODS):
        raise InputError(
            f"'{name}' cannot take the storage decisions alone. Name an agent or rules."
        )
    if name == RANDOM_CANDIDATE:
        return RandomCandidate()
    if name in SHIPPED_AGENTS or is_run(name):
        if (file := agent_file(located(name))).suffix == ".json":
            return scorer_policy(file, scenario.kind)
        from ..ppo.checkpoints import agent_policy

        return agent_policy(name, scenario.kind)
    if IMPORT_PATH.fullmatch(name):
        return import_policy(name)
    parts = [part.strip() for part in name.lower().split("/")]
    if name.lower() in BENCHMARK_SETS or (len(parts) > 1 and RULE_NAMES & set(parts)):
        return Policy(RuleSet.parse(name))
    if len(parts) > 1:
        raise InputError(f"'{name}' is neither a run folder nor rules (order/pod/storage).")
    if parts[0] in RULE_NAMES:
        raise InputError(f"'{name}' is one rule. Name three, as in pod-match/nearest/nearest.")
    raise InputError(unknown("policy", name, NAMES))

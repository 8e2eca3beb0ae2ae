"""From the name that a user gives to a policy."""

import re
from pathlib import Path

from rmfs_gym import InputError
from rmfs_gym.decisions import BENCHMARK_SETS, RULES_OF, RuleSet
from rmfs_gym.errors import unknown
from rmfs_gym.scenario import Scenario

from .base import Policy
from .custom import import_policy
from .random_candidate import RandomCandidate

BEST_RULE, RANDOM_CANDIDATE = "best-rule", "random-candidate"
IMPORT_PATH = re.compile(r"\w[\w.]*:\w+")
RULE_NAMES = {name for rules in RULES_OF.values() for name in rules}


def is_run(name: str) -> bool:
    """A folder that happens to bear a policy's name does not hide that policy."""
    return name not in (BEST_RULE, RANDOM_CANDIDATE, *BENCHMARK_SETS) and Path(name).exists()


def named_policy(name: str, scenario: Scenario) -> Policy:
    """Any but `best-rule`, which has to be searched for."""
    if name == RANDOM_CANDIDATE:
        return RandomCandidate()
    if is_run(name):
        from ..ppo.checkpoints import agent_policy

        return agent_policy(Path(name), scenario.kind)
    if IMPORT_PATH.fullmatch(name):
        return import_policy(name)
    parts = [part.strip() for part in name.lower().split("/")]
    if name.lower() in BENCHMARK_SETS or (len(parts) > 1 and RULE_NAMES & set(parts)):
        return Policy(RuleSet.parse(name))
    if len(parts) > 1:
        raise InputError(f"'{name}' is neither a run folder nor rules (order/pod/storage).")
    if parts[0] in RULE_NAMES:
        raise InputError(f"'{name}' is one rule. Name three, as in pod-match/nearest/nearest.")
    raise InputError(unknown("policy", name, [BEST_RULE, RANDOM_CANDIDATE, *BENCHMARK_SETS]))

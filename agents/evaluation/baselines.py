"""`best-rule` and `tuned`: shipped for the presets, and elsewhere found once and then cached."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled.cache import cache_folder
from rmfs_gym.decisions import RuleSet
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.envs.simulations import DEFAULT_SCENARIOS
from rmfs_gym.scenario import Scenario, on_part
from rmfs_gym.scenario.loading import files_of

from ..files import write_atomically
from ..policies.base import Policy
from ..policies.names import BEST_RULE, TUNED, checked_policy
from ..runs.config import TrainingConfig
from ..runs.folder import TRAINED
from ..tuned.scorer import LinearScorer
from .best_rule import search

SHIPPED = {BEST_RULE: TRAINED / "best-rule.json", TUNED: TRAINED / "tuned.json"}
"""By preset and reward. `benchmarks/baselines.py` finds them again."""
REFIT_STEPS = 500_000


def policy_for(name: str, scenario: Scenario, reward: Reward) -> Policy:
    """Any policy, by its name."""
    if name == BEST_RULE:
        return Policy(best_rule(scenario, reward))
    return checked_policy(name, scenario, reward) or LinearScorer(tuned_weights(scenario, reward))


def best_rule(scenario: Scenario, reward: Reward) -> RuleSet:
    found = recall(
        BEST_RULE, scenario, reward, lambda: {"rules": str(search(scenario, reward, {}))}
    )
    return RuleSet.parse(found["rules"])


def tuned_weights(scenario: Scenario, reward: Reward) -> dict[str, float]:
    found = recall(
        TUNED, scenario, reward, lambda: {"weights": refit(scenario, reward, REFIT_STEPS)}
    )
    return found["weights"]


def refit(scenario: Scenario, reward: Reward, steps: int) -> dict[str, float]:
    """From the weights for the default preset, which have had all of PPO's time."""
    from ..tuned.evolution import FIRST_GUESS, Evolution

    usual = json.loads(SHIPPED[TUNED].read_text())[DEFAULT_SCENARIOS[scenario.kind]]
    start = usual.get(str(reward), next(iter(usual.values())))["weights"]
    evolution = Evolution(TrainingConfig.checked({"reward": reward}), scenario)
    evolution.start(FIRST_GUESS | start)
    evolution.run(steps)
    return evolution.weights


def shipped(name: str, scenario: Scenario, reward: Reward) -> Any:
    """None unless the scenario is a preset, and the reward one that matters there."""
    for preset, by_reward in json.loads(SHIPPED[name].read_text()).items():
        if load_scenario(preset, {"name": scenario.name}) == scenario:
            return by_reward.get(str(reward))
    return None


def recall(
    name: str, scenario: Scenario, reward: Reward, find: Callable[[], dict[str, Any]]
) -> dict[str, Any]:
    """What is shipped or cached. Otherwise it is found now, and cached."""
    if found := shipped(name, scenario, reward):
        return found
    path = cache_path(name, scenario, reward)
    with suppress(OSError, ValueError):
        found = path and json.loads(path.read_text())
    if not found:
        found = find()
        if path:
            with suppress(InputError):
                write_atomically(path, json.dumps(found))
    return found


def cache_path(name: str, scenario: Scenario, reward: Reward) -> Path | None:
    """The cache folder is another for each version of the simulator."""
    settings = on_part(scenario, "validation").model_dump_json(exclude={"name"})
    digest = hashlib.sha256(json.dumps([settings, reward], sort_keys=True).encode())
    for path in files_of(scenario.model_dump()).values():
        with suppress(OSError):
            digest.update(Path(path).read_bytes())
    folder = cache_folder()
    return folder and folder / f"{name}-{digest.hexdigest()[:24]}.json"

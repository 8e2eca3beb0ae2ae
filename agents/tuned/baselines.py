"""The baseline `tuned`, and the store that it shares with `best-rule`.

Both are shipped for the presets. For any other scenario, they are found once and then cached.
"""

import hashlib
import inspect
import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import rmfs_gym
from rmfs_gym import InputError, load_scenario
from rmfs_gym.compiled.cache import cache_folder
from rmfs_gym.compiled.fingerprints import fingerprint, source_digest
from rmfs_gym.envs import Description
from rmfs_gym.envs.rewards import Reward
from rmfs_gym.scenario import Scenario
from rmfs_gym.scenario.loading import files_of
from rmfs_gym.seeds import VALIDATION_SEEDS

from ..files import make_folder, write_atomically
from ..playing.episodes import play
from ..playing.ties import best_of, merits_of
from ..progress import progress
from ..runs.config import TrainingConfig
from ..runs.shipped import TRAINED
from .scorer import LinearScorer

BEST_RULE, TUNED, TUNED_V1 = "best-rule", "tuned", "tuned-v1"
SHIPPED = {BEST_RULE: TRAINED / "best-rule.json", TUNED: TRAINED / "tuned.json"}
"""Files keyed by environment, scenario and reward. `benchmarks/baselines.py` rebuilds them."""
REFIT_STEPS, REFIT_SEEDS = 500_000, 8
PACKAGES = Path(rmfs_gym.__file__).parent, Path(__file__).parents[1]


def tuned(env: Description, scenario: Scenario, reward: Reward) -> LinearScorer:
    def find() -> dict[str, Any]:
        return {"weights": refit(env, scenario, reward, REFIT_STEPS)}

    return LinearScorer(shipped_or_cached(TUNED, env, scenario, reward, find)["weights"])


def refit(env: Description, scenario: Scenario, reward: Reward, steps: int) -> dict[str, float]:
    """Tune a scorer for a new scenario, starting from the default preset's fully tuned weights.

    Where the reward cannot tell scorers apart, the weights only drift. So the result competes with
    the default preset's scorers on validation seeds, and the best is returned.
    """
    from .evolution import Evolution

    defaults = shipped_for(TUNED, env).get(env.default_scenario, {})
    start: dict[str, Any] = defaults.get(str(reward)) or next(iter(defaults.values()), {})
    evolution = Evolution(TrainingConfig.checked({"env": env.id, "reward": reward}), scenario)
    evolution.start(start.get("weights"))
    with progress("Tuning") as report:
        evolution.run(steps, lambda done: report(min(done / steps, 1)))

    scorers = [
        evolution.weights,
        *({**env.first_weights, **s["weights"]} for s in defaults.values()),
    ]
    if len(scorers) == 1:
        return evolution.weights
    shortened, merits = env.for_tuning(scenario).on_part("validation"), []
    seeds = VALIDATION_SEEDS[: REFIT_SEEDS * env.seeds_a_trial]
    for number, weights in enumerate(scorers, start=1):
        with progress(f"Validating scorer {number} of {len(scorers)}") as report:
            episodes = play(LinearScorer(weights, env=env), shortened, seeds, report, timed=False)
        merits.append(merits_of(episodes, env, reward))
    return scorers[best_of(merits)]


def shipped_for(name: str, env: Description) -> dict[str, dict[str, Any]]:
    """The shipped baselines `name` of this environment, by preset or task and then by reward."""
    return json.loads(SHIPPED[name].read_text()).get(env.id, {})


def shipped(name: str, env: Description, scenario: Scenario, reward: Reward) -> Any:
    """The shipped baseline for a preset or a benchmark task with this reward, or else None."""
    for key, by_reward in shipped_for(name, env).items():
        if found := by_reward.get(str(reward)):
            overrides = found.get("overrides", {}) | {"name": scenario.name}
            if load_scenario(found.get("preset", key), overrides) == scenario:
                return found
    return None


def shipped_or_cached(
    name: str,
    env: Description,
    scenario: Scenario,
    reward: Reward,
    find: Callable[[], dict[str, Any]],
) -> dict[str, Any]:
    """Look the baseline up. If it is neither shipped nor cached, call `find` and cache that."""
    if found := shipped(name, env, scenario, reward):
        return found
    path = cache_path(name, env, scenario, reward)
    with suppress(OSError, ValueError):
        found = json.loads(path.read_text())
    if not found:
        found = find()
        with suppress(InputError):
            make_folder(path.parent)
            write_atomically(path, json.dumps(found))
    return found


def cache_path(name: str, env: Description, scenario: Scenario, reward: Reward) -> Path:
    """The cache file. Its name changes with the scenario, its files, and the source code."""
    settings = scenario.on_part("validation").model_dump_json(exclude={"name"})
    code = code_digest(), fingerprint(env.batch_type.step_kernel.function), version("cma")
    digest = hashlib.sha256(json.dumps([env.id, settings, reward, code], sort_keys=True).encode())
    own_files = files_of(scenario.model_dump()).values()
    for path in (inspect.getfile(type(env)), str(SHIPPED[TUNED]), *own_files):
        with suppress(OSError):
            digest.update(Path(path).read_bytes())
    return cache_folder() / f"{name}-{digest.hexdigest()[:24]}.json"


@cache
def code_digest() -> str:
    return source_digest(*(path for folder in PACKAGES for path in folder.rglob("*.py")))

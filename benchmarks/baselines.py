"""Find the presets' baselines again, and write them to where the package ships them.

python benchmarks/baselines.py best-rule [PRESET]...
python benchmarks/baselines.py tuned [PRESET]...
python benchmarks/baselines.py tuned-v1 [TASK]...
python benchmarks/baselines.py RUN...

The second and third fit only the scorers that tuned.json lacks: for the presets, and for the
real-time tasks. A track's task is written as realtime/TASK. The last ships those of tuned runs.
"""

import json
import sys
from pathlib import Path
from tempfile import gettempdir

from filelock import FileLock

from rmfs_agents.benchmark.suite import TRACKS, suite
from rmfs_agents.files import write_json
from rmfs_agents.policies import best_rule
from rmfs_agents.runs.folder import BEST_SCORER, config_of
from rmfs_agents.tuned.baselines import REFIT_STEPS, SHIPPED, refit, shipped
from rmfs_agents.tuned.checkpoints import ScorerFile
from rmfs_gym import load_scenario
from rmfs_gym.envs import ENVIRONMENTS, Description, description_for, description_of
from rmfs_gym.scenario import PRESETS
from rmfs_gym.seeds import VALIDATION_SEEDS

TASKS = suite().tasks | {
    f"{track}/{name}": task for track in TRACKS for name, task in suite(track).tasks.items()
}


def ship(name: str, env: Description, preset: str, reward: str, found: dict) -> None:
    with FileLock(Path(gettempdir(), "rmfs-shipping.lock")):
        everything = json.loads(SHIPPED[name].read_text())
        everything.setdefault(env.id, {}).setdefault(preset, {})[reward] = found
        write_json(SHIPPED[name], everything)
    print(f"{name} for {preset}, {reward}", flush=True)


def find_best_rules(preset: str) -> None:
    """Each with its score on one seed, by which a test notices that the simulator has changed."""
    env = description_for(scenario := load_scenario(preset))
    played: best_rule.Played = {}
    for reward in env.aims(scenario):
        rules = best_rule.search(env, scenario, reward, played)
        score = played[rules, VALIDATION_SEEDS[0]].score(env, reward)
        ship("best-rule", env, preset, reward, {"rules": str(rules), "first_seed_score": score})


def refit_scorers(preset: str) -> None:
    scenario = load_scenario(preset)
    for env in (env for env in ENVIRONMENTS.values() if env.kind == scenario.kind):
        for reward in env.aims(scenario):
            if not shipped("tuned", env, scenario, reward):
                weights = refit(env, scenario, reward, REFIT_STEPS)
                ship("tuned", env, preset, reward, {"weights": weights})


def refit_for_task(name: str) -> None:
    task, env = TASKS[name], description_of("RMFS-Realtime-v1")
    scenario = task.load_scenario()
    if scenario.kind == env.kind and not shipped("tuned", env, scenario, task.reward):
        weights = refit(env, scenario, task.reward, REFIT_STEPS)
        found = {"preset": task.scenario, "overrides": task.overrides, "weights": weights}
        ship("tuned", env, name, task.reward, found)


def ship_run(run: Path) -> None:
    config, best = config_of(run), ScorerFile.read(run / BEST_SCORER)
    found = {"weights": best.weights, "run_steps": best.steps}
    ship("tuned", description_of(best.env), config.load_scenario().name, config.reward, found)


if __name__ == "__main__":
    finders = {"best-rule": find_best_rules, "tuned": refit_scorers, "tuned-v1": refit_for_task}
    if not sys.argv[1:]:
        sys.exit(__doc__)
    if sys.argv[1] in finders:
        for name in sys.argv[2:] or (TASKS if sys.argv[1] == "tuned-v1" else PRESETS):
            finders[sys.argv[1]](name)
    else:
        for name in sys.argv[1:]:
            ship_run(Path(name))

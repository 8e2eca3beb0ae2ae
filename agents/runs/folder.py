"""The files of a run folder."""

from pathlib import Path
from typing import Any

import yaml

from rmfs_gym import InputError
from rmfs_gym.formats.settings import read_settings
from rmfs_gym.scenario import Scenario
from rmfs_gym.scenario.loading import with_files

from ..files import make_folder, write_atomically, write_json
from ..importing import stored_environment
from ..provenance import provenance
from .config import TrainingConfig
from .config_files import read_config
from .shipped import is_shipped

FORMAT_VERSION = 1
CONFIG, SCENARIO, ABOUT = "config.yaml", "scenario.yaml", "run.json"
BEST, LAST, START = "best.safetensors", "last.safetensors", "start.safetensors"
BEST_SCORER, LAST_SCORER = "best.json", "last.json"
CURVE, HEAD_START, SCENARIOS = "validation.json", "head-start", "scenarios"


def describe_run(folder: Path, config: TrainingConfig, scenario: Scenario) -> None:
    """Write out every setting, so that the run does not depend on later defaults and presets."""
    files = [f"{SCENARIOS}/{number}.yaml" for number, _ in enumerate(config.scenarios, 1)]
    if files:
        make_folder(folder / SCENARIOS)
    for file, each in zip(
        [SCENARIO, *files], [scenario, *config.trained_on(scenario)], strict=False
    ):
        settings = with_files(each.model_dump(mode="json"), lambda path: Path(path).absolute())
        write_atomically(folder / file, yaml.safe_dump(settings, sort_keys=False))
    stored_scenarios = {"scenario": SCENARIO, "scenarios": files, "overrides": {}}
    values: dict[str, Any] = config.model_dump(mode="json") | stored_scenarios
    if (start := config.ppo.warm_start) and not is_shipped(start):
        values["ppo"]["warm_start"] = str(Path(start).absolute())
    write_atomically(folder / CONFIG, yaml.safe_dump(values, sort_keys=False))
    if not (folder / ABOUT).exists():
        write_json(folder / ABOUT, {"version": FORMAT_VERSION, "seed": config.seed, **provenance()})


def config_of(folder: Path, steps: int | None = None) -> TrainingConfig:
    if not (folder / CONFIG).is_file():
        raise InputError(f"{folder} is no run folder: there is no {CONFIG}.")
    if env_id := read_settings(folder / CONFIG).get("env"):
        stored_environment(folder, str(env_id), None)
    return read_config(folder / CONFIG, {} if steps is None else {"steps": steps})


def check_version(path: Path, found: int, known: int) -> None:
    if found > known:
        raise InputError(f"{path} has format version {found}. Upgrade rmfs-gym to read it.")


def agent_file(run: Path) -> Path:
    """The file of a run folder's best scorer or checkpoint. A file is returned as it is."""
    if not run.is_dir():
        return run
    return run / (BEST_SCORER if (run / BEST_SCORER).is_file() else BEST)

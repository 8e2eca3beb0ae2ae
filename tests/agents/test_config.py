"""The settings of a training, apart from any training."""

import pytest

from rmfs_agents.runs import config
from rmfs_agents.runs.config_files import read_config
from rmfs_agents.sweeps.config import read_sweep
from rmfs_agents.sweeps.grid import plan_jobs
from rmfs_gym.errors import InputWarning


@pytest.mark.parametrize(
    "name", ["TrainingConfig", "PPOSettings", "Tuning", "Adaptation", "Validation"]
)
def test_a_model_that_a_user_has_saved_finds_the_classes_of_its_config(name):
    """`load_agent` attaches the config to its model, and SB3's `save` pickles it by these names."""
    assert getattr(config, name).__name__ == name


BULK = {"env": "RMFS-Realtime-v1", "adaptation.variations.bulk": [{}]}
VARIED = {"tuning.variations": [{"fleet.robots": 3}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (BULK | {"method": "tuned"}, "adaptation has no effect with method: tuned"),
        ({"adaptation.generations": 5}, "adaptation has no effect without adaptation.variations"),
        (VARIED | {"ppo.head_start": 0}, "tuning.variations has no effect without a head start"),
        ({"tuning.spread": 2, "ppo.head_start": 0}, "tuning.spread has no effect"),
    ],
)
def test_the_settings_of_a_stage_that_does_not_run_give_a_warning(changes, message):
    with pytest.warns(InputWarning, match=message):
        read_config(None, changes).warn_of_unused_settings(changes)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "changes",
    [
        BULK | {"adaptation.generations": 5},
        VARIED,
        VARIED | {"method": "tuned", "ppo.head_start": 0},
    ],
)
def test_the_settings_of_a_stage_that_runs_give_no_warning(changes):
    read_config(None, changes).warn_of_unused_settings(changes)


def test_a_sweep_warns_of_a_setting_without_effect(tmp_path):
    (path := tmp_path / "sweep.yaml").write_text(
        "training: {ppo.head_start: 0}\ngrid: {tuning.spread: [1, 2]}\n"
    )
    with pytest.warns(InputWarning, match="tuning.spread has no effect"):
        plan_jobs(read_sweep(path, {}))


def test_the_file_of_a_variation_is_found_beside_the_config(order_file, tmp_path, monkeypatch):
    (path := tmp_path / "config.yaml").write_text(
        "env: RMFS-Realtime-v1\n"
        "tuning.variations: [{demand.orders: orders.csv}]\n"
        "adaptation.variations.bulk: [{demand: {orders: orders.csv}}]\n"
    )
    (elsewhere := tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(elsewhere)
    found = read_config(path, {})
    expected = ({"demand": {"orders": str(order_file)}},)
    assert found.tuning.variations == found.adaptation.variations["bulk"] == expected
    (elsewhere / "orders.csv").write_text(order_file.read_text())
    assert read_config(path, {}).tuning.variations[0]["demand"]["orders"] == "orders.csv"

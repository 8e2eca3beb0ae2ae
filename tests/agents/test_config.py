"""The settings of a training, apart from any training."""

import pytest

from rmfs_agents.runs import config


@pytest.mark.parametrize(
    "name", ["TrainingConfig", "PPOSettings", "Tuning", "Adaptation", "Validation"]
)
def test_a_model_that_a_user_has_saved_finds_the_classes_of_its_config(name):
    """`load_agent` attaches the config to its model, and SB3's `save` pickles it by these names."""
    assert getattr(config, name).__name__ == name

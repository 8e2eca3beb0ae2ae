"""With `candidates="all"`, the rows are exactly the choices that the simulation would accept."""

import numpy as np
import pytest
from contract import SHORT

from rmfs_gym import load_scenario
from rmfs_gym.decisions.copies import copy_warehouse, empty_like
from rmfs_gym.decisions.turn import Command
from rmfs_gym.envs import ENVIRONMENTS

EVERY_DECISION = {
    "floor": {"block_columns": 2, "block_rows": 3},
    "stock": {"pods": 36, "initial_fill": 0.4},
    "demand": {"skus": 20, "arrivals": {"kind": "poisson", "orders_per_hour": 150}},
    "fleet": {"robots": 6, "replenishment_robots": None},
    "picking.backlog": 30,
    "replenishment.kind": "thresholds",
    "repositioning.robots": 1,
    "reallocation.workers": 2,
    "battery.chargers": 1,
}


def accepted_ids(batch, ids):
    """By brute force: offer each id to a copy of the warehouse."""
    copies = empty_like(batch, len(ids))
    copy_warehouse(copies, slice(None), batch, 0)
    copies.run(Command.TAKE_ID, ids, slice(None))
    return set(ids[~copies.state.turn["refused"]].tolist())


@pytest.mark.parametrize("env_id", ["RMFS-Realtime-v0", "RMFS-Realtime-v1"])
def test_real_time_lists_every_legal_choice_of_every_decision(env_id):
    scenario = load_scenario("realtime-small", EVERY_DECISION)
    batch = ENVIRONMENTS[env_id].make_batch(scenario, 1, candidates="all")
    batch.reset([0])
    checked, longest = dict.fromkeys(batch.decisions, 0), 0
    locations = batch.state.occupant.shape[1]
    for step, row in enumerate(np.random.default_rng(0).integers(3, size=1500)):
        ids, kind = batch.candidate_ids(0).tolist(), batch.pending(0)
        if checked[kind] < 2 or step % 150 == 0:
            possible = np.arange(-2, 36 * locations if kind.label == "move" else 100)
            assert sorted(ids) == sorted(accepted_ids(batch, possible))
            checked[kind] += 1
        longest = max(longest, len(ids))
        batch.step(row)
        if batch.ended[0]:
            break
    assert min(checked.values()) >= 2
    assert 256 < longest <= batch.candidates


def test_every_option_has_a_row_in_the_order_of_the_heuristic(env_id):
    env, short = ENVIRONMENTS[env_id], SHORT[env_id]
    scenario = load_scenario(short.get("scenario", env.default_scenario), short["overrides"])
    batch = env.make_batch(scenario, 1, candidates="all")
    batch.reset([0])
    while not batch.ended[0]:
        options = batch.state.options[0, : batch.state.turn["options"][0]]
        listed = options[batch.state.candidates[0, batch.masks(0)]]
        assert sorted(listed["id"]) == sorted(options["id"])
        assert listed["heuristic"].tolist() == sorted(options["heuristic"].tolist(), reverse=True)
        valid = batch.state.observation[0, :: len(env.features)][: batch.candidates]
        assert (valid == batch.masks(0)).all()
        batch.step(len(listed) // 2)

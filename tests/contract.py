"""Short episodes of every environment, and ways to play and to compare them."""

import numpy as np

SHORT = {
    "RMFS-Realtime-v0": {
        "scenario": "realtime-small",
        "overrides": {"warmup_h": 0.1, "measured_h": 0.2},
    },
    "RMFS-Realtime-v1": {
        "scenario": "realtime-small",
        "overrides": {"warmup_h": 0.1, "measured_h": 0.2},
    },
    "RMFS-Wave-v0": {"scenario": "wave-small", "overrides": {"waves": 3}},
    "RMFS-Allocation-v0": {"overrides": {"measured_h": 0.02}},
    "RMFS-Cobots-v0": {"overrides": {"orders": 12, "exchanges": 2}},
}


def rest_of_episode(env, seed=0):
    generator, steps = np.random.default_rng(seed), []
    while not steps or not any(steps[-1][2:4]):
        steps.append(env.step(generator.integers(min(env.action_space.n, 16))))
    return steps


def assert_same(ours, theirs):
    """As `data_equivalence`, for results that may hold NaN and arrays of objects."""
    if isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        ours, theirs = list(ours.values()), [theirs[key] for key in ours]
    if isinstance(ours, tuple | list) or getattr(ours, "dtype", None) == np.dtype(object):
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_array_equal(ours, theirs, strict=True)

"""Predict the best zone sizes of a warehouse, with the four regressions of Silva's thesis.

No model is stored. Each is fitted when it is asked for, to `best_sizes.csv`, which
`benchmarks/zones.py table` writes.
"""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rmfs_gym import InputError
from rmfs_gym.aisles.settings import Zones
from rmfs_gym.aisles.zones import Sizes
from rmfs_gym.compiled import Array

from .search import LARGEST

TABLE = Path(__file__).with_name("best_sizes.csv")
BOUNDS = {
    "aisles": (6, 18),
    "cross_aisles": (2, 6),
    "aisle_m": (10, 30),
    "pitch_m": (2, 6),
    "cross_aisle_m": (2, 6),
    "picks": (5, 25),
    "skew": (0.05, 0.35),
}
"""The ranges of the warehouses in `best_sizes.csv`, as in Table 3.1 of Silva's thesis."""
PREDICTORS = ("linear", "tree", "forest", "perceptron")


def features(factors: Array, is_linear: bool) -> Array:
    """The features that the backward search in Silva's thesis keeps."""
    aisles, cross_aisles, aisle_m, pitch_m, cross_aisle_m, picks, skew = factors.T
    blocks, length_m = cross_aisles - 1, aisle_m + cross_aisles * cross_aisle_m
    width_m, subaisles = aisles * pitch_m, aisles * blocks
    own = [skew, cross_aisles, length_m / width_m, picks / aisles, picks]
    more = [aisles, aisle_m, pitch_m, subaisles, aisle_m / blocks, length_m, width_m]
    return np.transpose([*own, *more, picks / subaisles] if is_linear else own)


def model_of(name: str) -> Any:
    try:
        from sklearn import ensemble, linear_model, neural_network, pipeline, preprocessing, tree
    except ImportError:
        raise InputError(
            f"--method {name} needs scikit-learn: pip install scikit-learn. Or use --method search."
        ) from None
    perceptron = neural_network.MLPRegressor(
        hidden_layer_sizes=(200, 200), max_iter=300, random_state=0
    )
    return {
        "linear": linear_model.LinearRegression(),
        "tree": tree.DecisionTreeRegressor(min_samples_leaf=10, random_state=0),
        "forest": ensemble.RandomForestRegressor(max_features=4, random_state=0),
        "perceptron": pipeline.make_pipeline(preprocessing.StandardScaler(), perceptron),
    }[name]


def predicted_sizes(name: str, warehouses: Sequence[Zones]) -> list[Sizes]:
    """Predict zone sizes for warehouses that all have the same storage and routing policies."""
    model, table = model_of(name), np.genfromtxt(TABLE, delimiter=",", names=True, deletechars="")
    policies = f"{warehouses[0].storage}/{warehouses[0].routing}"
    known = np.transpose([table[factor] for factor in BOUNDS])
    asked = np.array([[getattr(own, factor) for factor in BOUNDS] for own in warehouses])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Stochastic Optimizer")
        sizes = np.transpose([table[f"{policies}/{zone}"] for zone in "AB"])
        model.fit(features(known, name == "linear"), sizes)
    found = model.predict(features(asked, name == "linear")).round().clip(1, LARGEST).astype(int)
    return [(a, min(b, 100 - a)) for a, b in found.tolist()]


def outside_bounds(zones: Zones) -> list[str]:
    return [
        f"{name} is {getattr(zones, name):.3g}, outside {low} to {high}"
        for name, (low, high) in BOUNDS.items()
        if not low <= getattr(zones, name) <= high
    ]

"""A comparison as files: `episodes.csv` and `summary.json`."""

import math
from pathlib import Path
from typing import Any

from ..files import write_csv, write_json
from ..provenance import provenance
from ..statistics import Estimate, finite
from .comparison import Comparison
from .measures import FIRST_COLUMNS, with_own

FORMAT_VERSION = 1
"""The format version of both files, stored in `summary.json`."""


def write_results(comparison: Comparison, folder: Path) -> None:
    measures = with_own(FIRST_COLUMNS, comparison.description)
    rows = (
        [name, comparison.scenario.name, episode.seed]
        + [finite(episode.measures.get(measure, math.nan)) for measure in measures]
        for name, episodes in comparison.episodes.items()
        for episode in episodes
    )
    write_csv(folder / "episodes.csv", ["policy", "scenario", "seed", *measures], rows)
    summary = {"version": FORMAT_VERSION, **provenance(), **findings(comparison)}
    write_json(folder / "summary.json", summary)


def findings(comparison: Comparison) -> dict[str, Any]:
    return {
        "env": comparison.description.id,
        "reward": comparison.reward,
        "seeds": list(comparison.seeds),
        "baseline": comparison.baseline,
        "best_rule": comparison.best_rule,
        "policies": {
            name: {
                measure: interval(comparison.mean(name, measure))
                | {"difference": interval(comparison.difference(name, measure))}
                | ({"cut_off": True} if comparison.is_cut_off(name, measure) else {})
                for measure in comparison.measures
            }
            | {"limit": comparison.limit(name)}
            for name in comparison.episodes
        },
        "scenario": comparison.scenario.model_dump(mode="json"),
    }


def interval(value: Estimate) -> dict[str, Any]:
    mean, margin = value
    return {"mean": finite(mean), "low": finite(mean - margin), "high": finite(mean + margin)}

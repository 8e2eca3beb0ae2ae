"""What the release does, in a form that can be stored and compared. It uses the public API alone.

`python tests/pinning.py` writes tests/release/pins/ from whichever rmfs-gym is installed. The pins
there are from commit 50ee81e, and a test that fails on them has found a broken promise.
"""

import dataclasses
import inspect
import json
import sys
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import gymnasium as gym
import numpy as np
import typer

import rmfs_agents
import rmfs_gym
from rmfs_agents.cli import main

PINS, STORED = (Path(__file__).parent / "release" / name for name in ("pins", "stored"))
REALTIME, WAVE = "RMFS-Realtime-v0", "RMFS-Wave-v0"
ORDERS, FLOOR = str(STORED / "orders.csv"), str(STORED / "floor.txt")
STRETCHES = 3
CHANGING = ("decision_ms", "command", "versions", "layout", "orders", "fingerprint")
"""A folder's fingerprint hashes the number of its release. Resuming a stored folder checks it."""


def hours(scenario, measured_h, changes=(), **more):
    overrides = {"warmup_h": measured_h / 4, "measured_h": measured_h, **dict(changes)}
    return REALTIME, {"scenario": f"realtime-{scenario}", "overrides": overrides, **more}


def waves(scenario, count, changes=(), **more):
    overrides = {"waves": count, **dict(changes)}
    return WAVE, {"scenario": f"wave-{scenario}", "overrides": overrides, **more}


NIGHTS = {
    "shifts": {"pause_h": [1, 2], "evening_orders": 20},
    "repositioning.idle_robots": "in-pause",
    "replenishment": {"kind": "daily", "delivery_h": 0.5},
}
CASES = {
    "realtime as it comes": (REALTIME, {}),
    "realtime-small": (REALTIME, {"scenario": "realtime-small", "reward": "energy"}),
    "realtime-longtail": hours("longtail", 4, reward="balanced"),
    "realtime-large": hours("large", 0.4),
    "realtime-peak": hours("peak", 2, {"demand.arrivals.normal_h": 0.5}, reward="cost"),
    "realtime-study": hours("study", 3),
    "few SKUs on many pods": hours(
        "small", 12, {"demand.skus": 20, "replenishment.kind": "thresholds"}
    ),
    "drift": hours("small", 2, {"demand.popularity.drift_orders": 300}),
    "nights": hours("small", 3, NIGHTS, reward="sorting"),
    "reserved traffic": hours("lean", 1, traffic="reserved"),
    "an order file": hours("small", 2, orders=ORDERS),
    "a replay on a text map": hours(
        "small", 2, {"demand.replay": True}, orders=ORDERS, layout=FLOOR
    ),
    "storage alone": hours("small", 4, decisions=["storage"], rules="fast-lane/age/nearest"),
    "orders and pods": hours("small", 2, decisions=["order", "pod"], rules="fcfs/age/utility"),
    "7 candidates": hours("small", 2, candidates=7, reward={"energy": 1, "late_orders": -2}),
    "64 candidates": hours("lean", 1, candidates=64),
    "waves as they come": (WAVE, {}),
    "wave-tiny": waves("tiny", 20, reward="visits"),
    "wave-small": waves("small", 20, reward="balanced"),
    "wave-large": waves("large", 4, reward="throughput"),
    "waves with finite stock": waves("small", 8, {"stock.units": [1, 2], "picking.backlog": 20}),
    "waves from an order file": waves("small", 5, orders=ORDERS),
    "pods alone in waves": waves("small", 5, decisions=["pod"], rules="fcfs/nearest/class"),
    "5 candidates in waves": waves("small", 5, candidates=5),
    "40 candidates in waves": waves("medium", 3, candidates=40),
}
RULE_SETS = {
    "realtime": ["demand", "speed", "nearest", "class", "greedy", "random"],
    "wave": ["fcfs/nearest/fixed", "common-lines/pile-on/class", "pod-match/demand/station-based"],
}
PRESETS = [
    *(f"realtime-{name}" for name in ("small", "lean", "longtail", "large", "peak", "study")),
    *(f"wave-{name}" for name in ("tiny", "small", "medium", "large")),
]
SHIPPED = {
    "realtime-small": ["ppo-throughput", "ppo-energy", "tuned", "best-rule"],
    "wave-small": ["ppo-wave", "tuned", "best-rule"],
}
COMMANDS = ("train", "evaluate", "replay", "sweep", "plan", "inspect", "list")


def summed(values):
    """Over each stretch of the steps, with weights, so that their order matters."""
    weighted = (np.asarray(values, float).T * (1 + np.arange(len(values)) % 7 / 7)).T
    return np.array([part.sum(axis=0) for part in np.array_split(weighted, STRETCHES)]).T.tolist()


def trajectory(name, settings):
    """One episode. Every second action is row 0, and the others go round the whole space."""
    env = gym.make(name, **settings)
    rows, context = env.unwrapped.candidate_features, env.unwrapped.context_features
    size, ended = int(env.action_space.n), ()
    observation, info = env.reset(seed=7)
    by_row, seen, masks, rewards, terms = 1 + np.arange(size) / size, [], [], [], []
    while not any(ended):
        listed = observation[: -len(context)].reshape(size, len(rows))
        seen.append(np.r_[by_row @ listed, observation[-len(context) :]])
        masks.append(by_row @ info["action_mask"])
        step = len(seen)
        observation, reward, *ended, info = env.step(step % 2 * (step // 2 * 5 % size))
        rewards.append(reward)
        terms.append(list(info["terms"].values()))
    return {
        "names": {"candidate": " ".join(rows), "context": " ".join(context)},
        "end": {"steps": len(seen), "flags": ended, "invalid_actions": info["invalid_actions"]},
        "features": dict(zip(rows + context, summed(seen), strict=True)),
        "terms": dict(zip(info["terms"], summed(terms), strict=True)),
        "sums": {"masks": summed(masks), "rewards": summed(rewards)},
        "measures": info["measures"],
        "ledger": info["ledger"],
        "next episode": {"observation": float(env.reset()[0].sum(dtype=float))},
    }


def measures(policies, preset):
    """Of one whole episode each."""
    played = rmfs_agents.evaluate(policies, preset, episodes=1, seed=3).episodes
    return {
        name: {k: v for k, v in played[name][0].measures.items() if k != "decision_ms"}
        for name in policies
    }


def rule_episodes(preset):
    names = RULE_SETS[preset.partition("-")[0]]
    if preset in SHIPPED:
        return measures(names + SHIPPED[preset], preset)
    env_id = WAVE if "wave" in preset else REALTIME
    found = {}
    for name in names[-2:]:
        env = gym.make(env_id, scenario=preset, decisions=(), rules=name)
        env.reset(seed=3)
        found[name] = env.step(0)[4]["measures"]
    return found


def parameters(function):
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(thing):
    """Of a class, with those that it inherits from our own."""
    bases = [own for own in getattr(thing, "__mro__", ()) if own.__module__.startswith("rmfs_")]
    return [member for base in reversed(bases) for member in vars(base).items()]


def signatures():
    """Of the public names, their own methods, and the methods of what they return."""
    things = {
        f"{package.__name__}.{name}": getattr(package, name)
        for package in (rmfs_gym, rmfs_agents)
        for name in package.__all__
    }
    things["the result of evaluate"] = type(
        rmfs_agents.evaluate("greedy", "realtime-small", None, 1)
    )
    for entry in ("entry_point", "vector_entry_point"):
        module, _, name = getattr(gym.spec(REALTIME), entry).partition(":")
        things[f"{module}:{name}"] = getattr(import_module(module), name)
    found = {}
    for name, thing in things.items():
        if name.startswith("rmfs_") and "." not in name.partition(".")[2] and "Input" not in name:
            found[name] = parameters(thing)
        for member, value in members(thing):
            if inspect.isfunction(value) and not member.startswith("_"):
                found[f"{name}.{member}"] = parameters(value)
    del found["rmfs_agents.Question"]  # which only the package builds
    return found


def flags(command):
    with patch.object(typer.Typer, "__call__", lambda app, _: apps.append(app)):
        apps = []
        main([command])
    return {
        parameter.opts[0] if parameter.param_type_name == "option" else "argument": {
            "spellings": parameter.opts + parameter.secondary_opts
            if parameter.param_type_name == "option"
            else None,
            "default": parameter.default,
            "repeatable": parameter.multiple,
            "required": parameter.required,
        }
        for parameter in typer.main.get_command(apps[0]).commands[command].params
    }


def sampled_orders():
    demand = {"arrivals": {"kind": "markov"}, "lines": {"sigma": 1}}
    orders = rmfs_gym.OrderSampler(demand, seed=5).sample(6)
    return {str(order.number): dataclasses.asdict(order) for order in orders}


def interface():
    return {
        "signatures": signatures(),
        "flags": {command: flags(command) for command in COMMANDS},
        "presets": {name: rmfs_gym.load_scenario(name).model_dump(mode="json") for name in PRESETS},
        "orders": sampled_orders(),
    }


def plain(values):
    """As it comes back from its file."""
    return json.loads(json.dumps(values))


def read(name):
    return json.loads((PINS / f"{name}.json").read_text())


def lasting(path):
    """A JSON file, without timings, versions and paths."""
    return json.loads(
        Path(path).read_text(),
        object_hook=lambda values: {k: v for k, v in values.items() if k not in CHANGING},
    )


def broken_signatures(pins, found):
    """Those that have changed by more than gaining optional parameters."""
    for name, pinned in pins.items():
        positional = [parameter for parameter in pinned if "POSITIONAL" in parameter[1]]
        if (
            [parameter for parameter in found[name] if parameter in pinned] != pinned
            or found[name][: len(positional)] != positional
            or any(p not in pinned and p[2] == "required" for p in found[name])
        ):
            yield name


def differences(pinned, found, place=""):
    """Mappings may have gained keys. Floats may be those of another processor."""
    if isinstance(pinned, dict) and isinstance(found, dict):
        for key, value in pinned.items():
            yield from differences(value, found.get(key, "missing"), f"{place}/{key}")
    elif isinstance(pinned, list) and isinstance(found, list) and len(pinned) == len(found):
        for at, pair in enumerate(zip(pinned, found, strict=True)):
            yield from differences(*pair, f"{place}/{at}")
    elif isinstance(pinned, float) and isinstance(found, int | float):
        if not np.isclose(found, pinned, rtol=2e-6, atol=1e-6, equal_nan=True):
            yield f"{place}: {found} was {pinned}"
    elif pinned != found:
        yield f"{place}: {found!r} was {pinned!r}"


def assert_holds(pinned, found):
    assert not (changed := list(differences(pinned, plain(found)))), changed


def write(name, groups):
    """A line for each entry of each group."""
    short = json.loads(json.dumps(groups), parse_float=lambda text: float(f"{float(text):.8g}"))
    blocks = (
        f" {json.dumps(title)}: {{\n"
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in group.items())
        + "\n }"
        for title, group in short.items()
    )
    (PINS / f"{name}.json").write_text("{\n" + ",\n".join(blocks) + "\n}\n")


if __name__ == "__main__":
    print(f"Pinning {Path(rmfs_gym.__file__).parent}", file=sys.stderr)
    write("trajectories", {name: trajectory(*case) for name, case in CASES.items()})
    write("episodes", {preset: rule_episodes(preset) for preset in PRESETS})
    write("interface", interface())

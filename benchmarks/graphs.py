"""The graph observation, and the agents that read it.

python benchmarks/graphs.py speed       a batch of 256 with each form of observation
python benchmarks/graphs.py waves       ppo-wave-graph against tuned and ilp
python benchmarks/graphs.py realtime    ppo-energy-graph against tuned-v1
python benchmarks/graphs.py ablation    three kinds of policy, trained into runs/ for equal times
python benchmarks/graphs.py latency     the time of one decision, on one core
python benchmarks/graphs.py picture     draws docs/graph.svg
"""

import tempfile
import time
from pathlib import Path
from statistics import median

import gymnasium as gym
import numpy as np
from comparing import change, compare, run_part
from pages import DOCS, print_table

from rmfs_agents import train
from rmfs_agents.evaluation.names import policy_for
from rmfs_agents.pages.drawing import as_svg, canvas
from rmfs_gym import load_scenario
from rmfs_gym.view.palette import SERIES

V1, WAVE = "RMFS-Realtime-v1", "RMFS-Wave-v0"
FORMS = {V1: ("features", "graph", "entities"), WAVE: ("features", "graph")}
SIZE, ROUNDS, STEPS, SEEDS = 256, 7, 100, 20
FIRST_STAGE = Path(__file__).parents[1] / "configs/ppo-wave-graph-start.yaml"
TRAINING_S, PROBE_S = 600, 15
ABLATION = {
    "linear": {"method": "tuned", "ppo.network": "candidates", "ppo.graph_layers": 2},
    "features": {"ppo.network": "candidates", "ppo.graph_layers": 2, "ppo.head_start": 0},
    "graph": {},
}
"""The changes to `FIRST_STAGE`. Without a graph, `ppo.graph_layers` must have its default of 2."""


def steps_per_second(envs, actions: np.ndarray) -> float:
    start_s = time.perf_counter()
    for own in actions:
        held = envs.step(own)  # noqa: F841 - as in a real loop, while the next are being made
    return actions.size / (time.perf_counter() - start_s)


def speed() -> None:
    """The forms take turns, and play the same episodes with random rows."""
    rows, generator = [], np.random.default_rng(0)
    for env_id, forms in FORMS.items():
        batches = {form: gym.make_vec(env_id, SIZE, observation=form) for form in forms}
        for envs in batches.values():
            envs.reset(seed=0)
        _, *rounds = (
            {form: steps_per_second(envs, actions) for form, envs in batches.items()}
            for actions in generator.integers(16, size=(1 + ROUNDS, STEPS, SIZE))
        )
        for form in forms:
            share = median(own[form] / own["features"] for own in rounds)
            rows.append(
                [env_id, form, f"{median(own[form] for own in rounds):,.0f}", f"{share:.0%}"]
            )
    print_table(["Environment", "Observation", "Steps per second", "Of the features'"], rows)


def waves(agent: str = "ppo-wave-graph") -> None:
    def rows():
        for preset in ("wave-small", "wave-large", "wave-medium"):
            names = ["tuned", agent, *["ilp"] * (preset == "wave-medium")]
            results = compare(
                {name: name for name in names}, load_scenario(preset), "energy", SEEDS
            )
            for name in names:
                kj, unserved = (
                    results.mean(name, m).mean for m in ("energy_kj", "unserved_orders")
                )
                against = [change(results, name, rival) for rival in names if rival != agent]
                yield [preset, name, f"{kj:,.0f}", *[*against, ""][:2], f"{unserved:.2f}"]

    print_table(["Scenario", "Policy", "kJ", "Against tuned", "Against ilp", "Unserved"], rows())


def realtime(agent: str = "ppo-energy-graph") -> None:
    """After 100 hours, tuned-v1 is that of the usual warm-up, as the agents are."""
    lean, names = load_scenario("realtime-lean"), ("tuned-v1", agent)
    three_lines = load_scenario(lean, {"demand.lines": {"mean": 3, "high": 6}})
    cases = {
        "realtime-lean": (lean, lean),
        "After 100 h": (load_scenario(lean, {"warmup_h": 100}), lean),
        "3 lines": (three_lines, three_lines),
    }

    def rows():
        for case, (scenario, fitted_to) in cases.items():
            policies = {name: policy_for(name, fitted_to, "energy") for name in names}
            results = compare(policies, scenario, "energy", SEEDS)
            for name in names:
                measures = "kj_per_unit", "orders_per_hour", "late_share"
                kj, orders, late = (results.mean(name, own).mean for own in measures)
                gain = change(results, name, names[0])
                yield [case, name, f"{kj:.2f}", gain, f"{orders:.1f}", f"{late:.1%}"]

    print_table(["Case", "Policy", "kJ per unit", "Change", "Orders per hour", "Late"], rows())


def training_s(out: Path, steps: int, settings: dict) -> float:
    """Train, and return the CPU time that it took."""
    start_s, every = time.process_time(), {"validation.every_steps": steps // 4}
    train(FIRST_STAGE, out=out, steps=steps, test_episodes=0, **every, **settings)
    return time.process_time() - start_s


def steps_in_time(settings: dict) -> int:
    """Double a short training until the added steps take long enough to give their rate."""
    with tempfile.TemporaryDirectory() as folder:

        def probe(steps: int) -> float:
            brief = {"validation.episodes": 1}
            return training_s(Path(tempfile.mkdtemp(dir=folder)), steps, settings | brief)

        probe(8192)  # This one loads the compiled code.
        steps, before_s = 32768, probe(32768)
        while (added_s := probe(2 * steps) - before_s) < PROBE_S:
            steps, before_s = 2 * steps, before_s + added_s
    return round(TRAINING_S * steps / added_s)


def ablation() -> None:
    runs, minutes = {name: Path("runs", f"wave-ablation-{name}") for name in ABLATION}, {}
    for name, settings in ABLATION.items():
        minutes[name] = training_s(runs[name], steps_in_time(settings), settings) / 60
        print(f"{runs[name]} took {minutes[name]:.1f} minutes of CPU time.", flush=True)
    policies = {"tuned": "tuned"} | {name: str(run) for name, run in runs.items()}
    results = compare(policies, load_scenario("wave-medium"), "energy", SEEDS)

    def row(name: str) -> list[str]:
        changes = (change(results, name, rival) for rival in ("linear", "tuned"))
        kj = results.mean(name, "energy_kj").mean
        return [name, f"{minutes[name]:.1f}", f"{kj:,.0f}", *changes]

    print_table(["Policy", "Minutes", "kJ", "Against linear", "Against tuned"], map(row, runs))


def latency() -> None:
    """One episode alone. The time includes filling the graph."""
    for agent, preset in (("ppo-wave-graph", "wave-medium"), ("ppo-energy-graph", "realtime-lean")):
        brief = {} if "wave" in preset else {"warmup_h": 0, "measured_h": 3}
        results = compare({agent: agent}, load_scenario(preset, brief), "energy", 1)
        print(f"{agent}: {results.mean(agent, 'decision_ms').mean:.2f} ms per decision")


@as_svg
def drawn(graph: dict[str, np.ndarray]):
    figure, axes = canvas(3.9)
    kinds = "order", "line", "pod", "station"
    counts = {kind: int(graph[f"{kind}_mask"].sum()) for kind in kinds}

    def place(kind: str, row: int) -> tuple[float, float]:
        return kinds.index(kind), -(row + 0.5) / counts[kind]

    def join(one: tuple[str, int], other: tuple[str, int], **look) -> None:
        axes.plot(*zip(place(*one), place(*other), strict=True), zorder=1, **look)

    for pod, line in graph["edges"][graph["edge_mask"] == 1]:
        join(("pod", pod), ("line", line), color="#9aa0a6", linewidth=0.8)
    for source, target in (("line", "order"), ("pod", "station")):
        for row in np.flatnonzero(graph[f"{source}_{target}"] >= 0):
            join((source, row), (target, graph[f"{source}_{target}"][row]), color="black")
    for kind, colour in zip(kinds, SERIES, strict=False):
        for row in range(counts[kind]):
            text = f"SKU {graph['line_skus'][row]}" if kind == "line" else graph[f"{kind}_ids"][row]
            is_listed = row in graph.get(f"candidate_{kind}", ())
            box = {
                "boxstyle": "round",
                "edgecolor": colour,
                "facecolor": colour if is_listed else "white",
            }
            own = {"ha": "center", "va": "center", "color": "white" if is_listed else "black"}
            axes.text(*place(kind, row), text, bbox=box, **own)
        axes.text(kinds.index(kind), 0.04, f"{kind}s", ha="center", weight="bold")
    axes.set(xlim=(-0.3, 3.3), ylim=(-1.14, 0.1))
    note = (
        "Grey: the pod holds the line's SKU. Black: belongs to.\nFilled: a candidate points to it."
    )
    axes.text(1.5, -1.13, note, ha="center")
    axes.set_axis_off()
    return figure


def picture() -> None:
    """The first `pod` decision at which some station has a pod that is still of use."""
    env = gym.make(WAVE, scenario="wave-tiny", observation="graph")
    graph, _ = env.reset(seed=0)
    is_pod = env.unwrapped.context_features.index("is_pod")
    while not (graph["context"][is_pod] and (graph["pod_station"] >= 0).any()):
        graph = env.step(0)[0]
    (DOCS / "graph.svg").write_bytes(drawn(graph))


if __name__ == "__main__":
    run_part(__doc__, speed, waves, realtime, ablation, latency, picture)

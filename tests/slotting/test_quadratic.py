"""The five assignment problems, against brute force and published values."""

import json
from itertools import permutations, product
from pathlib import Path
from threading import Event

import numpy as np
import pytest

from rmfs_agents.slotting.quadratic.memetic import solve, variant_for
from rmfs_agents.slotting.quadratic.pricing import price
from rmfs_agents.slotting.task import Task
from rmfs_gym.formats.assignments import KINDS, read_assignment


def write(path, kind, items, generator, symmetric=(), scale=1):
    """Return the cost of an assignment, by loops; infinite if it overloads a site."""
    axes, sites = 4 if kind == "biquadratic" else 2, 3 if kind in ("semi", "general") else items
    arrays = [generator.integers(-3, 20, (count,) * axes) * scale for count in (items, sites)]
    for at in symmetric:
        arrays[at] = sum(arrays[at].transpose(order) for order in permutations(range(axes)))
    (flows, distances), costs = arrays, generator.integers(200, size=(items, sites))
    sizes = generator.integers(1, 9, items)
    room = np.full(sites, sizes.sum() // 3 + 2 if kind == "general" else 10**6)
    parts = {
        "biquadratic": [[items, 100, -1, 1000], flows, distances],
        "semi": [[items, sites, 2], flows, distances, costs],
        "general": [[items, sites, 2], flows, distances, costs, sizes, room],
    }.get(kind, [[items], flows, distances])
    path.write_text("\n".join(" ".join(map(str, np.ravel(part).tolist())) for part in parts))

    def cost(at):
        tuples = product(range(items), repeat=axes)
        terms = [flows[own] * distances[tuple(at[item] for item in own)] for own in tuples]
        if sites == items:
            return max(terms) if kind == "bottleneck" else sum(terms)
        fits = (np.bincount(at, sizes, sites) <= room).all()
        return 2 * sum(terms) + sum(costs[pair] for pair in enumerate(at)) if fits else np.inf

    return cost


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("symmetric", "scale"), [((), 0.37), ((0,), 1), ((1,), 1001), ((0, 1), 1)])
def test_against_brute_force(kind, symmetric, scale, tmp_path):
    items, generator = 5 if kind == "biquadratic" else 6, np.random.default_rng(len(symmetric))
    cost = write(tmp_path / "own", kind, items, generator, symmetric, scale)
    problem = read_assignment(tmp_path / "own", kind)
    every = product(range(3), repeat=6) if problem.shares_sites else permutations(range(items))
    least = min(map(cost, every))
    sites = solve(problem, Task(600), least + 1e-6)
    assert price(problem, sites) == pytest.approx(cost(sites)) == pytest.approx(least)

    # The search's own account of the cost, after many updates.
    variant, halt = variant_for(problem), np.zeros(1, bool)
    walk = (state := variant.state_for(problem)).walk
    walk.sites[:] = np.arange(items) % problem.sites
    walk.status["patience"], walk.status["tenure"] = 200, 4
    variant.search(state, halt)
    assert walk.status["best_cost"] == pytest.approx(cost(walk.best_sites))
    if kind in ("qap", "biquadratic", "semi"):
        assert walk.status["cost"] == pytest.approx(cost(walk.sites))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("items", [1, 2])
def test_the_smallest_and_one_that_is_stopped_at_once(kind, items, tmp_path):
    write(tmp_path / "own", kind.replace("general", "semi"), items, np.random.default_rng(0))
    problem, interrupt = read_assignment(tmp_path / "own", kind.replace("general", "semi")), Event()
    interrupt.set()
    assert np.isfinite(price(problem, solve(problem, Task(600, interrupt=interrupt))))


@pytest.mark.parametrize(
    ("kind", "file", "cost"),
    [
        ("qap", "qap/tai20a.dat", 703_482),
        ("qap", "qap/tai20b.dat", 122_455_319),
        ("bottleneck", "qap/tai12a.dat", 4_756),
        ("bottleneck", "qap/tai12b.dat", 4_371_380),
        ("biquadratic", "biqap/symm_bqap_10.dat", 239_980),
        ("semi", "qsap/20-15-35.dat", 1_599_473),
        ("semi", "qsap/50_1.dat", 1_022_084),
        ("general", "gqap/20-15-35.txt", 1_471_896),
    ],
)
def test_published_optima(data, kind, file, cost):
    problem = read_assignment(data / "assignment" / file, kind)
    assert price(problem, solve(problem, Task(120, threads=2), cost)) == cost


QAP = "3\n\n0 5 0\n0 0 1\n0 0 0\n\n0 9 9\n9 0 1\n2 9 0\n"


@pytest.mark.slow
@pytest.mark.parametrize("text", [QAP, QAP.replace(" ", ","), "3 7" + QAP[1:], "\ufeff" + QAP])
def test_the_first_matrix_is_the_items(rmfs, text):
    Path("own.dat").write_text(text)
    found = json.loads(rmfs("slot own.dat --problem qap --json --out found.json"))
    assert (found["cost"], found["assignment"]) == (5 * 1 + 1 * 2, [1, 2, 0])
    assert json.loads(Path("found.json").read_text())["cost"] == 7
    assert "exists" in rmfs("slot own.dat --problem qap --out found.json", status=2)


@pytest.mark.parametrize(
    ("options", "text", "message"),
    [
        ("--problem qap", QAP[:-3], "cut short: qap with 3 items takes 19 numbers, and it has 18"),
        ("--problem qap", QAP.replace("5", "five"), "line 3: 'five' is no number"),
        ("--problem qap", QAP.replace("5", "5e15"), "a cost could reach 4.5e+16, and overflow"),
        ("--problem qap", "100000 1 2", "from 1 to 1,000"),
        ("--problem qap --puts 3", QAP, "--puts is for --problem pods"),
        ("--problem semi", "1 1 1 0 0 0 5 6", "It fits --problem general"),
        ("--problem general", "1 1 1 0 0 0 7 6", "take 7 in all, and the sites hold 6"),
        ("--problem general", "3 2 1" + " 0" * 19 + " 2 2 2 3 3", "No assignment within"),
        ("", QAP, "Add --problem qap"),
    ],
)
def test_refusals(rmfs, options, text, message):
    Path("own.dat").write_text(text)
    assert message in rmfs(f"slot own.dat --seconds 0.2 {options}", status=2)

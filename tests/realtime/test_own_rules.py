"""Users' compiled rules, against the published rules and against a choice in plain Python."""

import math
import pickle
from pathlib import Path

import cloudpickle
import gymnasium as gym
import numba
import numpy as np
import pytest

import rmfs_gym
from rmfs_agents import evaluate, load_policy
from rmfs_agents.evaluation.names import named
from rmfs_agents.playing.episodes import play
from rmfs_gym import InputError, load_scenario
from rmfs_gym.envs import description_for
from rmfs_gym.realtime.batch import RealtimeBatchV1
from rmfs_gym.realtime.model.packing import all_holdings
from rmfs_gym.rules import Decision, RuleSet

pytestmark = pytest.mark.slow
SHORT = {"warmup_h": 0, "measured_h": 3}
SMALL = load_scenario("realtime-small", SHORT)
MODULE = """
import rmfs_gym

@rmfs_gym.rule("pod")
def Near(option):
    return -option.travel_s

def plain(option):
    return 0
"""


@rmfs_gym.rule("pod")
def nearest_pod(option):
    return -option.travel_s


@rmfs_gym.rule("storage")
def near_picking(option):
    return -option.to_picking_s


@rmfs_gym.rule("order")
def oldest(option):
    return option.seniority


def episodes(policy, scenario):
    found = named("mine", policy).resolve(description_for(scenario), scenario, None)()
    return [repr(episode.measures) for episode in play(found, scenario, range(3))]


@pytest.mark.parametrize(
    ("own", "published", "scenario"),
    [
        (nearest_pod, "pod-match/nearest/nearest", SMALL),
        (nearest_pod, "pod-match/nearest/nearest", load_scenario("realtime-floors", SHORT)),
        (nearest_pod, "pod-match/nearest/nearest", load_scenario("wave-small")),
        (near_picking, "pod-match/nearest/station-based", SMALL),
        (near_picking, "pod-match/nearest/station-based", load_scenario("wave-small")),
        (oldest, "fcfs/nearest/nearest", SMALL),
    ],
)
def test_a_copy_of_a_published_rule_plays_the_same_episodes(own, published, scenario):
    assert episodes(own, scenario) == episodes(published, scenario)
    assert episodes(own, scenario) != episodes("random/random/random", scenario)


def order_facts(state, at):
    station, order = state.status["station"][0], state.orders[0, at]
    pods, holdings = all_holdings(state, 0)
    robots = state.inbound[0, station, : state.stations["inbound"][0, station]]
    coming = holdings[np.isin(pods, state.robots["pod"][0, robots])]
    others = state.station_orders[0, station, : state.stations["orders"][0, station]]

    def lines_of(own):
        return state.lines[0, own["first_line"] :][: own["lines"]]

    theirs = [line["sku"] for other in others for line in lines_of(state.orders[0, other])]
    pairs = [
        (n["units"], coming["units"][coming["sku"] == n["sku"]].sum()) for n in lines_of(order)
    ]
    now_s = state.status["now_s"][0]
    return {
        "id": order["number"],
        "station": station,
        "lines": len(pairs),
        "units": sum(units for units, _ in pairs),
        "served_units": sum(map(min, pairs)),
        "missing_lines": sum(there < units for units, there in pairs),
        "shared_lines": sum(theirs.count(line["sku"]) for line in lines_of(order)),
        "waited_s": now_s - order["arrival_s"],
        "slack_s": order["due_s"] - now_s,
        "seniority": state.status["drawn_orders"][0] - order["number"],
    }


def pod_facts(state, pod):
    station, options = state.status["station"][0], state.options[0]
    option = options[np.flatnonzero(options["id"] == pod)[0]]
    shared = ["travel_s", "units", "completes", "slack_s", "overdue_s", "assigned_s", "seniority"]
    return {name: option[name] for name in shared} | {
        **stock_facts(state, pod),
        "station": station,
        "to_station_s": state.floor.trips["out_s"][station, state.pods["location"][0, pod]],
    }


def stock_facts(state, pod):
    pods, holdings = all_holdings(state, 0)
    own = holdings[pods == pod]
    demanded = np.minimum(own["units"], state.skus["demand"][0, own["sku"]]).sum()
    return {"id": pod, "skus": len(own), "demanded": demanded}


def storage_facts(state, location):
    station, pod = state.status["station"][0], state.robots["pod"][0, state.status["robot"][0]]
    places, (pods, holdings) = state.floor.locations, all_holdings(state, 0)
    rank = np.argsort(places["to_picking_s"], kind="stable").tolist().index(location) / len(places)
    return {name: places[name][location] for name in ("to_picking_s", "x_m", "y_m")} | {
        "id": location,
        "station": station,
        "travel_s": state.floor.trips["back_s"][station, location],
        "is_home": location == state.pod_stock["home"][0, pod],
        "in_class": int(rank >= 0.1) + (rank >= 0.3) == state.pod_stock["storage_class"][0, pod],
        "pod_demanded": stock_facts(state, pod)["demanded"],
        "pod_popularity": state.demand.popularity[holdings["sku"][pods == pod]].sum(),
    }


def restock_facts(state, pod):
    lot, location = state.lots[0, state.status["first_lot"][0]], state.pods["location"][0, pod]
    pods, holdings = all_holdings(state, 0)
    return stock_facts(state, pod) | {
        "travel_s": state.floor.trips["out_s"][state.status["station"][0], location],
        "to_picking_s": state.floor.locations["to_picking_s"][location],
        "free_share": 1 - state.pod_stock["slots"][0, pod] / state.settings["pod_slots"],
        "held_units": holdings["units"][(pods == pod) & (holdings["sku"] == lot["sku"])].sum(),
        "is_due": state.pod_stock["lots"][0, pod] > 0,
        "lot_units": lot["units"],
    }


FACTS = {"order": order_facts, "pod": pod_facts, "storage": storage_facts, "restock": restock_facts}


@pytest.mark.parametrize("decision", FACTS)
def test_a_rule_sees_every_legal_option_and_every_field(decision):
    """The value jumps with any field, so a wrong field or a missing option changes the choice."""
    kind = Decision[decision.upper()]
    fields = RealtimeBatchV1.own_choices[kind].fields._fields
    terms = (f"{(at + 2) ** 0.5} * option.{name}" for at, name in enumerate(fields))
    function = eval(f"lambda option: math.sin({' + '.join(terms)})", {"math": math})
    rule = rmfs_gym.rule(decision)(function)
    batch = RealtimeBatchV1(SMALL, 1, [decision], "all", RuleSet.with_own(rule))
    batch.reset([1])
    for _ in range(12):
        ids, values = batch.candidate_ids(0).tolist(), {}
        for choice in ids:
            is_wider = choice < 0 or (
                decision == "pod" and not pod_facts(batch.state, choice)["units"]
            )
            if not is_wider:
                facts = FACTS[decision](batch.state, choice)
                values[choice] = rule(type("Option", (), {n: float(facts[n]) for n in fields}))
        (row,) = batch.rule_actions()
        assert values[ids[row]] == pytest.approx(max(values.values()), abs=1e-5)
        batch.step(row)
    assert not batch.ended[0]


def test_its_choice_is_on_a_short_list_too():
    @rmfs_gym.rule("storage")
    def furthest(option):
        return option.travel_s

    batch = RealtimeBatchV1(SMALL, 1, ["storage"], 8, RuleSet.with_own(furthest))
    batch.reset([0])
    back_s = batch.state.floor.trips["back_s"][batch.state.status["station"][0]]
    chosen = batch.candidate_ids(0)[batch.rule_actions()[0]]
    assert back_s[chosen] == back_s[batch.state.occupant[0] < 0].max()


def not_compiled(units):
    return units


def misspelt(option):
    value = option.units
    return value - option.travel


def calls_python(option):
    value = option.units
    return not_compiled(value)


def imports(option):
    import os

    return os.getpid()


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (misspelt, r"`return value - option.travel`.*'travel_s'\? The fields are: id, station"),
        (calls_python, r"`return not_compiled\(value\)`.*'not_compiled'.*numba.njit"),
        (imports, "`import os`"),
        (lambda option: (option.units, 1), "must return one number"),
        (lambda option: 1 if option.units > 1 else None, "must return one number"),
        (lambda option: math.nan, "<lambda>' gave a value that is not finite"),
        (lambda option: math.inf if option.units > 1 else 0, "not finite"),
        (lambda option: option.units // (option.id - option.id), "divided by zero"),
        (lambda option: np.arange(3)[option.units + 3], "past the end of an array"),
    ],
)
def test_a_faulty_rule_gets_one_short_message(function, words):
    with pytest.raises(InputError, match=words) as error:
        episodes(rmfs_gym.rule("pod")(function), SMALL)
    assert "\n" not in str(error.value)
    assert len(str(error.value)) < 450


@pytest.mark.parametrize("decision", FACTS)
def test_a_value_that_is_not_finite_is_reported_for_every_decision(decision):
    with pytest.raises(InputError, match="not finite"):
        episodes(rmfs_gym.rule(decision)(lambda option: math.nan), SMALL)


def test_a_rule_may_call_compiled_functions_and_close_over_a_weight():
    doubled = numba.njit(lambda seconds: 2 * seconds)

    def weighted(weight):
        return rmfs_gym.rule("pod")(lambda option: weight * doubled(option.travel_s))

    assert episodes(weighted(-1), SMALL) == episodes(nearest_pod, SMALL)
    assert episodes(weighted(1), SMALL) != episodes(nearest_pod, SMALL)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: rmfs_gym.rule("pods"), "Did you mean 'pod'"),
        (lambda: rmfs_gym.rule(len), "Say which decision"),
        (lambda: rmfs_gym.rule("pod")(lambda a, b: 0), "one argument"),
        (lambda: evaluate([nearest_pod], "cobots-small"), "takes no compiled rules"),
        (lambda: evaluate([rmfs_gym.rule("restock")(lambda o: 0)], "wave-tiny"), "no restock"),
        (lambda: gym.make("RMFS-Wave-v0", rules=len), "decorated with"),
        (
            lambda: RealtimeBatchV1(load_scenario(SMALL, {"switch.rules": "a:b/age/fixed"})),
            "cannot name a rule of your own",
        ),
    ],
)
def test_mistakes_in_using_it(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_it_is_named_in_every_command(rmfs, monkeypatch):
    monkeypatch.syspath_prepend(Path.cwd())
    Path("named_rules.py").write_text(MODULE)
    own, brief = "fcfs/named_rules:Near/fixed", "--scenario realtime-small --set measured_h=1"
    both = f"--policy {own} --policy fcfs/nearest/fixed"
    assert "+0.0% ± 0.0" in rmfs(f"evaluate {both} {brief} --episodes 2")
    rmfs(f"replay --policy {own} {brief} --hours 0.1 --out page.html")
    assert "named_rules:Near" in Path("page.html").read_text()
    sized = "size --scenario realtime-peak --estimate --policy"
    assert rmfs(sized, own) == rmfs(sized, "fcfs/nearest/fixed") != rmfs(sized, "fcfs/age/fixed")
    Path("sweep.yaml").write_text(
        "scenario: realtime-small\noverrides: {measured_h: 1}\nepisodes: 2\n"
        "policies: [fcfs/named_rules:Near/*, fcfs/nearest/fixed]\n"
    )
    assert own in rmfs("sweep sweep.yaml --workers 2")

    wrong = rmfs("evaluate --policy named_rules:Near/age/fixed", status=2)
    assert "Write pod-match/named_rules:Near/nearest" in " ".join(wrong.split())
    assert "Decorate it" in rmfs("evaluate --policy fcfs/named_rules:plain/fixed", status=2)


def test_an_environment_with_it_is_forked_copied_and_advised():
    @rmfs_gym.rule("pod")
    def furthest(option):
        return option.travel_s

    def played(env):
        return [env.step(0)[1] for _ in range(40)]

    env, usual = (
        gym.make("RMFS-Realtime-v1", scenario=SMALL, decisions=["order"], rules=rules)
        for rules in (furthest, None)
    )
    env.reset(seed=0), usual.reset(seed=0)
    copy, forks = pickle.loads(cloudpickle.dumps(env)), env.unwrapped.fork(2, seed=0)
    assert played(env) == played(copy) != played(usual)
    assert np.isfinite([forks.step(np.zeros(2, int))[1] for _ in range(40)]).all()

    env = gym.make("RMFS-Realtime-v0", scenario=SMALL, rules=furthest)
    with pytest.raises(InputError, match="No row stands for the rule"):
        load_policy(nearest_pod, env)
    expert, (_, info) = load_policy(furthest, env), env.reset(seed=0)
    while "measures" not in info:
        info = env.step(expert.act())[-1]
    assert repr(info["measures"]) == episodes(furthest, SMALL)[0]

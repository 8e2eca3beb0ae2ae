"""Small random scenarios of every environment, played with random choices. A seed fixes each."""

from dataclasses import dataclass
from random import Random
from typing import get_args

from rmfs_gym import load_scenario
from rmfs_gym.envs import description_of
from rmfs_gym.scenario.paths import Traffic

LOG_ENTRIES = 50_000
DISRUPTED_SEEDS = range(90, 120)
PATH_PLANNERS = get_args(Traffic)[1:]
ORDER_RULES = "random", "fcfs", "due-time", "fast-lane", "common-lines", "pod-match"
POD_RULES = "random", "nearest", "pile-on", "demand", "lateness", "age"
STORAGE_RULES = "random", "fixed", "nearest", "station-based", "class", "cache", "utility"
REPLENISHMENT_RULES = "random/random", "random/nearest", "pod-batch/emptiest", "pod-batch/class"


class Dice(Random):
    def one_of(self, *values):
        return self.choice(values)

    def chance(self, share):
        return self.random() < share


def realtime_scenario(dice, seed, folder):
    """On every third seed, the path planners take turns."""
    traffic = dice.one_of("free", "free", "reserved")
    if seed % 3 == 2:
        traffic = PATH_PLANNERS[seed // 3 % len(PATH_PLANNERS)]
    settings = floor_and_fleet(dice, traffic) | picking_and_stock(dice) | timetable(dice)
    settings |= {"warmup_h": dice.one_of(0, 0, 0.125), "measured_h": 0.75}
    if seed % 6 == 5:  # A window that is shorter than a tick invites gridlock.
        settings |= {"warmup_h": 0, "paths": {"tick_s": 10, "window_s": 5}}
    settings["demand"] = {
        "skus": dice.randint(20, 50),
        "lines": dice.one_of(*2 * [{"sigma": 1}, {"sigma": 2}], {"mean": 16, "high": 20}),
        "units": {"sigma": dice.one_of(0.3, 3), "high": 6},
        "popularity": {"drift_orders": dice.one_of(None, 200)},
        "due_s": dice.one_of(600, 3000),
        "priority_due_s": 200,
    }
    roles = [{}, {"fleet.replenishment_robots": 1}, {"repositioning.robots": 1}]
    arrivals = dice.one_of("backlog", "backlog", "poisson", "markov", "markov", "replay")
    if arrivals == "replay" or dice.chance(0.1):
        settings["demand.orders"] = order_file(dice, folder / f"orders-{seed}.csv")
    if arrivals == "replay":
        settings |= {"demand.replay": True, "stock.initial_fill": 0.7, "shifts.batch_orders": 0}
    elif arrivals == "backlog":
        settings["shifts.evening_orders"] = 5 * bool(settings["shifts.pause_h"])
        if settings["replenishment"]["kind"] == "thresholds":
            settings["stock.pause_orders_below"] = 0.38
    else:
        settings["demand.arrivals"] = {
            "kind": arrivals,
            "orders_per_hour": dice.one_of(30, 120),
            "peak_orders_per_hour": 300,
            "normal_h": 0.2,
            "peak_h": 0.1,
            "daily_profile": dice.one_of([1], [2, 1]),
        }
        settings["costs.lost_sales"] = dice.chance(0.4)
        roles += 3 * [{"reallocation": {"workers": dice.randint(2, 4), "every_s": 170}}]
    return load_scenario("realtime-small", settings | dice.choice(roles))


def disrupted_scenario(dice, seed, folder):
    """The same with failures, absences and deadlines. No time in them falls on a recheck."""
    scenario = realtime_scenario(dice, seed, folder)
    closure = {
        "station": dice.randint(1, scenario.floor.pick_stations),
        "from_h": 0.271,
        "to_h": 0.44,
    }
    changes = {
        "fleet": {"dispatch": dice.one_of("station", "any-station")},
        "picking.variation": dice.one_of(0, 0.6),
        "shifts.breaks": dice.one_of([], [[0.111, 0.16], [0.331, 0.37]]),
        "shifts.closures": [closure] * dice.chance(0.5),
    }
    if dice.chance(0.7):
        changes["fleet"] |= {"mtbf_h": dice.one_of(0.1, 0.5), "repair_min": dice.one_of(0.5, 4)}
    if dice.chance(0.5):
        hours = [(0.06 * n + 0.011, 0.1 * n + dice.uniform(0.1, 0.2)) for n in range(6)]
        changes["demand.cutoffs"] = [{"order_by_h": a, "ship_by_h": b} for a, b in hours]
    if not scenario.demand.has_arrivals and dice.chance(0.6):
        changes |= {"demand.total_orders": dice.one_of(4, 12), "stock.pause_orders_below": 0}
        changes |= {"shifts.batch_orders": 0, "shifts.evening_orders": 0}
    return load_scenario(scenario, changes)


def floor_and_fleet(dice, traffic):
    """A floor has 64 locations at most. Batteries last for a few trips."""
    storeys, columns = dice.one_of((1, 2), (1, 3), (2, 2))
    chargers = dice.one_of(0, 0, 1, 2)
    battery = {
        "chargers": chargers,
        "capacity_kj": 250 * storeys * (1 if traffic == "free" else 2),
        "charge_kj_s": dice.uniform(0.5, 3),
        "every_s": 100,
    }
    return {
        "traffic": traffic,
        "paths": {"tick_s": dice.one_of(1, 3), "expansions": dice.one_of(3, 30)},
        "floor": {
            "storeys": storeys,
            "lifts": 1,
            "block_columns": columns,
            "block_rows": 4,
            "block_width": 2,
            "buffer_m": dice.one_of(1, 4),
            "pick_stations": dice.one_of(1, 2, 2),
            "replenishment_stations": dice.randint(1, 2),
        },
        "physics": {"speed_m_s": dice.uniform(1, 2), "lift_s": dice.uniform(1, 4)},
        "fleet": {
            "robots": dice.one_of(3, 4, 5, 7, 18),
            "replenishment_robots": None,
            "between_stations": dice.chance(0.4),
            "same_storey": dice.chance(0.5),
        },
        "battery": battery if chargers else {},
        "stock.pods": 16 * storeys * columns - chargers - dice.one_of(0, 3, 10),
    }


def picking_and_stock(dice):
    return {
        "picking": {
            "order_slots": dice.randint(1, 5),
            "backlog": dice.one_of(2, 8, 20),
            "patience": dice.one_of(0.5, 2),
            "handle_s": dice.uniform(5, 15),
            "pick_s": dice.uniform(1, 4),
        },
        "stock.pod_slots": dice.one_of(100, 200),
        "stock.pod_skus": dice.one_of(10, 48),
        "stock.initial_fill": dice.one_of(0.1, 0.4, 0.7),
        "stock.redraw_sold_out": dice.chance(0.2),
        "stock.stocks_every_sku": dice.chance(0.8),
        "replenishment": {
            "kind": dice.one_of("steady", "steady", "thresholds", "daily"),
            "restock": dice.one_of(*3 * ["by-policy"], "slotted"),
            "backlog": dice.one_of(3, 20),
            "batch": dice.randint(1, 4),
            "station_pods": 1,
            "return_share": dice.one_of(0, 0.3),
        },
    }


def timetable(dice):
    """The pause and the delivery fall on no recheck, so that the log tells which came first."""
    pause_h = dice.one_of(None, (0.41, 0.56))
    moving = "never", "never", "always", "in-pause" if pause_h else "never"
    return {
        "shifts.pause_h": pause_h,
        "shifts.batch_orders": dice.one_of(0, 0, 6),
        "shifts.batch_every_h": 0.3,
        "replenishment.delivery_h": 0.31,
        "switch": dice.one_of({}, {"rules": "fcfs/age/class/random/nearest", "at_h": 0.5}),
        "repositioning.idle_robots": dice.choice(moving),
    }


def order_file(dice, path):
    """Some tens of orders that arrive within a quarter of an hour."""
    rows = ["Order ID,SKU,Qty,Date"]
    for order, second in enumerate(sorted(dice.sample(range(900), dice.randint(20, 60)))):
        time = f"2024-03-01 00:{second // 60:02}:{second % 60:02}"
        skus = dice.sample(range(25), dice.randint(1, 3))
        rows += [f"o{order},s{sku},{dice.randint(1, 2)},{time}" for sku in skus]
    path.write_text("\n".join(rows) + "\n")
    return str(path)


def wave_scenario(dice, seed, folder):
    stations, station_orders = dice.randint(1, 3), dice.randint(2, 4)
    wave_orders = max(stations * station_orders - dice.randint(0, 2), 1)
    settings = {
        "waves": dice.randint(2, 4),
        "floor": {"aisles": dice.randint(2, 3), "stations": stations},
        "picking.wave_orders": wave_orders,
        "picking.station_orders": station_orders,
        "picking.balance_lines": dice.one_of(None, 0, 2),
        "picking.backlog": dice.one_of(None, wave_orders + 5),
        "picking.keep_backlog_full": dice.chance(0.5),
        "stock": {"pods": dice.randint(8, 16), "pod_skus": dice.randint(2, 4)},
        "stock.units": dice.one_of(None, (1, 3), (2, 6)),
        "demand": {"skus": dice.randint(5, 16), "units": {"sigma": 1, "high": 3}},
    }
    if dice.chance(0.2):
        settings["demand.orders"] = order_file(dice, folder / f"orders-{seed}.csv")
        settings["demand.replay"] = dice.chance(0.5)
    return load_scenario("wave-tiny", settings)


def allocation_scenario(dice, seed, folder):
    settings = {
        "measured_h": 0.25,
        "stations": dice.randint(2, 5),
        "robots": dice.randint(2, 8),
        "to_pod_s": dice.uniform(5, 20),
        "to_station_s": dice.uniform(5, 20),
        "orders_per_hour": dice.uniform(100, 400),
        "peak_h": dice.uniform(0.02, 0.1),
        "normal_h": dice.uniform(0.05, 0.2),
        "peak_factor": dice.one_of(None, 3),
        "pods": dice.randint(1, 6),
        "backlog": dice.randint(1, 4),
        "replenished_share": dice.uniform(0.1, 0.6),
        "stockout_exponent": dice.uniform(1, 7),
        "choices.demand_dependent": (dice.randint(2, 10), dice.randint(2, 10)),
    }
    return load_scenario("allocation-small", settings)


def cobots_scenario(dice, seed, folder):
    settings = {
        "orders": dice.randint(1, 24),
        "capacity_kg": dice.uniform(9, 18) // 1,
        "exchanges": dice.randint(0, 3),
        "floor": {"aisles": dice.randint(1, 4), "block_shelves": 5, "depots": dice.randint(1, 3)},
        "stock": {"shelves_a_sku": dice.randint(1, 3), "units": dice.one_of(1, 25), "seed": seed},
        "demand.skus": dice.randint(8, 40),
    }
    return load_scenario("cobots-small", settings)


def realtime_rules(dice):
    """Rules for all decisions, and in half of the episodes an agent that takes some of them."""
    rules = "/".join(map(dice.choice, (ORDER_RULES, POD_RULES, STORAGE_RULES, REPLENISHMENT_RULES)))
    decisions = dice.one_of([], dice.sample(["order", "pod", "storage"], 2))
    return f"{rules},move={dice.one_of('cache', 'utility')}", decisions


SCENARIOS = {
    "realtime": realtime_scenario,
    "wave": wave_scenario,
    "allocation": allocation_scenario,
    "cobots": cobots_scenario,
}
RULES = {"realtime": realtime_rules, "allocation": lambda dice: ("demand-dependent", [])}
"""For these kinds of scenario, every fifth seed is played by rules."""


@dataclass
class Episode:
    batch: object
    seed: int
    dice: Dice
    has_rules: bool
    """Otherwise the agent takes every decision that it can take."""

    @classmethod
    def draw(cls, env_id, seed, folder):
        env, dice = description_of(env_id), Dice(f"{env_id} {seed}")
        is_disrupted = env.kind == "realtime" and seed in DISRUPTED_SEEDS
        scenario = (disrupted_scenario if is_disrupted else SCENARIOS[env.kind])(dice, seed, folder)
        settings = {"log_entries": LOG_ENTRIES} if env.batch_type.logs else {}
        settings["candidates"] = dice.one_of(7, 16, 40)
        if has_rules := seed % 5 == 4 and env.kind in RULES:
            rules, decisions = RULES[env.kind](dice)
            settings |= {"decisions": decisions, "rules": env.parse_rules(rules)}
        return cls(env.make_batch(scenario, 1, **settings), seed, dice, has_rules)

    def choices(self):
        """Yield the id of each choice while the batch still stands at that decision."""
        self.batch.reset([self.seed])
        while not self.batch.ended[0]:
            ids = self.batch.candidate_ids(0).tolist()
            row = self.dice.randrange(len(ids))
            yield ids[row]
            self.batch.step(row)

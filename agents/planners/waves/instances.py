"""From a file's instance to a `Problem`, and from its plan back to the file's ids."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from rmfs_gym import InputError
from rmfs_gym.floor import floor_from
from rmfs_gym.formats.instance import Id, Instance
from rmfs_gym.scenario import Physics
from rmfs_gym.scenario.section import Section
from rmfs_gym.scenario.wave import ROBOT, AisleFloor
from rmfs_gym.wave import Geometry, Plan, Problem, check_plan

from .sequencing import Sequencing


class Site(Section):
    floor: AisleFloor = AisleFloor()
    physics: Physics = ROBOT


@dataclass(frozen=True)
class Posed:
    """A problem, with the id behind each of its positions."""

    problem: Problem
    orders: Sequence[Id]
    pods: Sequence[tuple[Id, int]]
    """Each pod's id and face. Faces count from 1, and a pod with only one face has 0."""
    skus: Sequence[Id]

    def describe(self, plan: Plan, sequences: Sequence[Sequencing] = ()) -> dict[str, Any]:
        price = check_plan(self.problem, plan)
        stations = [self.describe_station(plan, station) for station in range(len(plan.orders))]
        for station, sequencing in zip(stations, sequences, strict=False):
            station |= self.describe_sequence(sequencing)
        energy = {"energy_kj": price.energy_kj} if self.problem.geometry else {}
        return {"pod_visits": price.pod_visits, **energy, "gap": plan.gap, "stations": stations}

    def describe_station(self, plan: Plan, station: int) -> dict[str, Any]:
        pods = {pod: self.pods[pod] for pod in plan.pods[station]}
        more = {
            "faces": {name: face for name, face in pods.values() if face},
            "locations": {
                name: plan.locations[p] for p, (name, _) in pods.items() if plan.locations
            },
            "shares": {
                name: {self.skus[sku]: units for sku, units in plan.shares[pod, station].items()}
                for pod, (name, _) in pods.items()
                if plan.shares
            },
        }
        return {
            "orders": [self.orders[order] for order in plan.orders[station]],
            "pods": [name for name, _ in pods.values()],
        } | {key: value for key, value in more.items() if value}

    def describe_sequence(self, sequencing: Sequencing) -> dict[str, Any]:
        visits = [
            {
                "pod": self.pods[pod][0],
                "picks": [
                    {"order": self.orders[order], "sku": self.skus[sku], "units": units}
                    for order, sku, units in picks
                ],
            }
            for pod, picks in sequencing.visits or ()
        ]
        return {
            "without_revisits": sequencing.without_revisits,
            "revisits": sequencing.revisits,
            "sequence": None if sequencing.visits is None else visits,
        }


def pose(
    instance: Instance,
    stations: int,
    station_orders: int,
    wave_orders: int | None = None,
    balance_lines: int | None = None,
    shared: bool = False,
) -> Posed:
    """Build the problem for an instance. Every station is filled, unless `wave_orders` is lower."""
    wanted = stations * station_orders if wave_orders is None else wave_orders
    if wanted > len(instance.orders):
        raise InputError(
            f"That makes {wanted:,} orders, and the file has only {len(instance.orders):,}."
        )
    faces = [face for pod in instance.pods.values() for face in pod]
    skus = list(dict.fromkeys(sku for part in (*instance.orders.values(), *faces) for sku in part))
    numbers = {sku: number for number, sku in enumerate(skus)}
    pods: list[tuple[Id, int]] = []
    groups = []
    for name, own in instance.pods.items():
        groups += [range(len(pods), len(pods) + len(own))] * (len(own) > 1)
        pods += [(name, face + (len(own) > 1)) for face in range(len(own))]
    required = set(instance.required)
    problem = Problem(
        orders=[{numbers[k]: n for k, n in order.items()} for order in instance.orders.values()],
        pods=[{numbers[k]: n for k, n in face.items()} for face in faces],
        stations=stations,
        station_orders=station_orders,
        wave_orders=wanted,
        balance_lines=balance_lines,
        required=frozenset(at for at, order in enumerate(instance.orders) if order in required),
        faces=groups,
        shared=shared,
        sku_names=[str(sku) for sku in skus],
    )
    if (site := checked_site(instance, stations)) and not (groups or shared):
        floor = floor_from(site.floor, site.physics)
        geometry = Geometry.of(floor, [instance.locations[pod] for pod in instance.pods])
        problem = replace(problem, geometry=geometry)
    return Posed(problem, list(instance.orders), pods, skus)


def checked_site(instance: Instance, stations: int) -> Site | None:
    if not instance.site:
        return None
    settings = instance.site | {"floor": instance.site["floor"] | {"stations": stations}}
    for name, values in settings.items():
        try:
            Site.checked({name: values})
        except InputError as error:
            raise InputError(f"{instance.origins[name]}: {error}") from None
    site = Site.checked(settings)
    for pod, location in instance.locations.items():
        if location >= site.floor.locations:
            origin, last = instance.origins[f"locations.{pod}"], site.floor.locations - 1
            raise InputError(f"{origin}: the floor's last location is {last}, not {location}.")
    return site

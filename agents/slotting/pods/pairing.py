"""Move holdings between pods, so that SKUs that are ordered together stand together.

A holding is the units of one SKU on one pod. A pair of SKUs is worth its affinity on the first pod
that it shares, and less on each further one.
"""

from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from scipy import sparse

from rmfs_gym.compiled import NOBODY, Array, Table, entry_point, kernel, refer
from rmfs_gym.compiled.draws import below, derive, uniform

from ..task import Task
from .spreading import Holding, Room

ROUNDS_A_MOVE = 2


class Pairing(NamedTuple):
    room: Room
    holdings: Table[Holding]  # by SKU
    first_holding: Array  # (skus + 1,)
    on_pod: Array  # (pods, most SKUs): the numbers of its holdings
    counts: Array  # (pods,)
    loads: Array  # (pods,), in units
    first_partner: Array  # (skus + 1,)
    partners: Array  # SKUs, rising for each SKU
    affinities: Array
    shared: Array  # by pair of partners: the pods that hold both, stored at the lower SKU
    worth: Array  # the value of one more shared pod, by the number that a pair already shares


def pair_holdings(
    holdings: Array, affinities: sparse.csr_array, room: Room, tries: int, task: Task, moves: int
) -> Array:
    """Improve the holdings with `tries` tries for each. At most `moves` of them change pods."""
    pairing, count = pairing_of(holdings, affinities, room), tries * len(holdings)
    rounds = count if moves >= len(holdings) else min(ROUNDS_A_MOVE * moves, count)
    arguments = pairing, task.seed, rounds, max(count // max(rounds, 1), 1), moves
    search = climb.compiled_for(*arguments, np.zeros(1, bool))
    replace(task, threads=1).run(lambda _, halt: search(*arguments, halt))
    return np.asarray(pairing.holdings)


def pairing_of(holdings: Array, affinities: sparse.csr_array, room: Room) -> Pairing:
    skus = affinities.shape[0]
    pairing = Pairing(
        room,
        cast(Table[Holding], holdings.copy()),
        np.searchsorted(holdings["sku"], np.arange(skus + 1)),
        np.zeros((room.pods, room.pod_skus + 1), np.int32),
        np.zeros(room.pods, np.int64),
        np.zeros(room.pods, np.int64),
        affinities.indptr.astype(np.int64),
        affinities.indices.astype(np.int32),
        affinities.data.astype(np.float32),
        np.zeros(affinities.nnz, np.int32),
        1 / np.arange(1.0, room.pods + 2),
    )
    shelve_all(pairing)
    return pairing


@entry_point
def shelve_all(state: Pairing) -> None:
    pairing = refer(state)
    for number, holding in enumerate(pairing.holdings):
        put(pairing, number, holding.pod)


@kernel
def count_pairs(pairing: Pairing, sku: int, pod: int, sign: int) -> float:
    """Add a SKU to a pod's pairs (`sign` 1), or remove it (-1). Return the gain in affinity."""
    gain = 0.0
    for number in pairing.on_pod[pod, : pairing.counts[pod]]:
        other = pairing.holdings[number].sku
        lower, higher = min(sku, other), max(sku, other)
        at, end = pairing.first_partner[lower], pairing.first_partner[lower + 1]
        left = end - at
        while left > 1:
            at, left = (
                at + left // 2 * (pairing.partners[at + left // 2] <= higher),
                left - left // 2,
            )
        if at < end and pairing.partners[at] == higher:
            gain += sign * pairing.affinities[at] * pairing.worth[pairing.shared[at] - (sign < 0)]
            pairing.shared[at] += sign
    return gain


@kernel
def put(pairing: Pairing, number: int, pod: int) -> float:
    holding = pairing.holdings[number]
    gain = count_pairs(pairing, holding.sku, pod, 1)
    pairing.on_pod[pod, pairing.counts[pod]], holding.pod = number, pod
    pairing.counts[pod] += 1
    pairing.loads[pod] += holding.units
    return gain


@kernel
def take(pairing: Pairing, number: int) -> float:
    holding, at = pairing.holdings[number], 0
    own = pairing.on_pod[holding.pod]
    while own[at] != number:
        at += 1
    pairing.counts[holding.pod] -= 1
    pairing.loads[holding.pod] -= holding.units
    own[at] = own[pairing.counts[holding.pod]]
    return count_pairs(pairing, holding.sku, holding.pod, -1)


@kernel
def exchange(pairing: Pairing, number: int, pod: int, back: int) -> float:
    """Move a holding to `pod`, and any holding `back` to its old pod. Return the gain."""
    start, gain = pairing.holdings[number].pod, take(pairing, number)
    if back != NOBODY:
        gain += take(pairing, back) + put(pairing, back, start)
    return gain + put(pairing, number, pod)


@kernel
def holds(pairing: Pairing, pod: int, sku: int) -> bool:
    found = False
    for number in pairing.on_pod[pod, : pairing.counts[pod]]:
        found |= pairing.holdings[number].sku == sku
    return found


@kernel
def proposal(pairing: Pairing, key: int) -> tuple[int, int, int]:
    """Propose an exchange that moves a holding to a partner's pod; NOBODY if it does not fit."""
    holdings, room, number = pairing.holdings, pairing.room, below(key, 0, len(pairing.holdings))
    holding = holdings[number]
    first, end = pairing.first_partner[holding.sku], pairing.first_partner[holding.sku + 1]
    if first == end:
        return number, NOBODY, NOBODY
    one, other = first + below(key, 1, end - first), first + below(key, 2, end - first)
    partner = pairing.partners[
        one if pairing.affinities[one] > pairing.affinities[other] else other
    ]
    first, end = pairing.first_holding[partner], pairing.first_holding[partner + 1]
    if first == end:
        return number, NOBODY, NOBODY
    pod, back, units = holdings[first + below(key, 3, end - first)].pod, NOBODY, holding.units
    is_full = pairing.loads[pod] + units > room.pod_units or pairing.counts[pod] >= room.pod_skus
    if is_full or uniform(key, 4) < 0.5:
        back = pairing.on_pod[pod, below(key, 5, pairing.counts[pod])]
        units -= holdings[back].units
    fits = max(pairing.loads[pod] + units, pairing.loads[holding.pod] - units) <= room.pod_units
    if not fits or holds(pairing, pod, holding.sku):
        return number, NOBODY, NOBODY
    is_doubled = back != NOBODY and holds(pairing, holding.pod, holdings[back].sku)
    return number, NOBODY if is_doubled else pod, back


@kernel
def added_moves(pairing: Pairing, number: int, pod: int, back: int) -> int:
    """By how many an exchange raises the holdings that are away from their first pod."""
    holding = pairing.holdings[number]
    added = (holding.origin == holding.pod) - (holding.origin == pod)
    if back != NOBODY:
        origin = pairing.holdings[back].origin
        added += (origin == pod) - (origin == holding.pod)
    return added


@entry_point
def climb(state: Pairing, key: int, rounds: int, tries: int, moves: int, halt: Array) -> None:
    """In each round, make the exchange with the most gain per move, while `moves` lasts."""
    pairing = refer(state)
    for first in range(0, rounds * tries, tries):
        best, highest = (0, NOBODY, NOBODY), 1e-6
        for turn in range(first, first + tries):
            if halt[0]:
                break
            number, pod, back = proposal(pairing, derive(key, turn))
            start, added = pairing.holdings[number].pod, added_moves(pairing, number, pod, back)
            if pod != NOBODY and added <= moves:
                gain = exchange(pairing, number, pod, back) / max(added, 1)
                exchange(pairing, number, start, back)
                if gain > highest:
                    best, highest = (number, pod, back), gain
        if best[1] != NOBODY:
            moves -= added_moves(pairing, best[0], best[1], best[2])
            exchange(pairing, best[0], best[1], best[2])
        if halt[0]:
            return

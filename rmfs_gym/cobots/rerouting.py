"""Shorten a tour by rebuilding stretches of it at random."""

from ..compiled import kernel, overwrite
from ..compiled.draws import uniform
from .tours import Touring, add_units, clear_tour, delete, detour, insert, polish

HOPEFUL = 0.12
"""Two changed tours are improved further only if they miss being accepted by less than this share
of their length."""


@kernel
def chance(state: Touring) -> float:
    state.dice.draws += 1
    return uniform(state.dice.key, state.dice.draws)


@kernel
def draw(state: Touring, limit: int) -> int:
    return int(chance(state) * limit)


@kernel
def save(state: Touring, number: int, spare: int) -> None:
    """Copy a tour to a spare tour. Spare tours are numbered from the end, and take no stock."""
    at = len(state.tours) - 1 - spare
    overwrite(state.tours[at], state.tours[number])
    for pick in range(state.tours[number].picks):
        state.picks[at, pick] = state.picks[number, pick]


@kernel
def restore(state: Touring, number: int, spare: int) -> None:
    at = len(state.tours) - 1 - spare
    clear_tour(state, number)
    overwrite(state.tours[number], state.tours[at])
    for pick in range(state.tours[at].picks):
        state.picks[number, pick] = state.picks[at, pick]
        state.left[state.picks[at, pick].copy] -= state.picks[at, pick].units


@kernel
def rebuild(state: Touring, number: int, most: int) -> None:
    """Remove up to `most` consecutive picks, and insert them again in a random order.

    The first may go to a random shelf with its SKU.
    """
    tour, goods = state.tours[number], state.goods
    count = min(most, tour.picks)
    first = draw(state, tour.picks - count + 1)
    for taken in range(count):
        other = draw(state, taken + 1)
        state.loose[taken] = state.loose[other]
        state.loose[other] = state.picks[number, first]
        delete(state, number, first)
    for at, pick in enumerate(state.loose[:count]):
        copies = goods.first_copy[pick.sku + 1] - goods.first_copy[pick.sku]
        copy = goods.first_copy[pick.sku] + draw(state, copies)
        if (
            at == 0
            and state.left[copy] >= pick.units
            and is_new(state, number, copy)
            and chance(state) < 0.6
        ):
            insert(
                state, number, copy, pick.units, detour(state, number, goods.copies[copy].spot)[1]
            )
        else:
            add_units(state, number, pick.sku, pick.units)
    polish(state, number)


@kernel
def is_new(state: Touring, number: int, copy: int) -> bool:
    found = False
    for pick in state.picks[number, : state.tours[number].picks]:
        found |= pick.copy == copy
    return not found


@kernel
def shorten(state: Touring, number: int, tries: int, spare: int) -> None:
    for _ in range(tries if state.tours[number].picks > 1 else 0):
        save(state, number, spare)
        rebuild(state, number, 2 + draw(state, min(state.tours[number].picks, 12)))
        if added_mm(state, number, spare) > 0:
            restore(state, number, spare)


@kernel
def added_mm(state: Touring, number: int, spare: int) -> int:
    return state.tours[number].length_mm - state.tours[len(state.tours) - 1 - spare].length_mm


@kernel
def mend_or_restore(state: Touring, one: int, other: int, allowed_mm: float) -> bool:
    """Improve two changed tours, and return whether they add at most `allowed_mm` in all.

    If they add more, they are restored from the spare tours 0 and 1.
    """
    hope_mm = HOPEFUL * (state.tours[one].length_mm + state.tours[other].length_mm)
    for effort in range(3):
        over_mm = added_mm(state, one, 0) + added_mm(state, other, 1) - allowed_mm
        if over_mm > hope_mm or (effort and over_mm <= 0):
            break
        for number in (one, other):
            if effort:
                shorten(state, number, effort, 2)
            else:
                polish(state, number)
        hope_mm /= 3
    if added_mm(state, one, 0) + added_mm(state, other, 1) <= allowed_mm:
        return True
    restore(state, one, 0)
    restore(state, other, 1)
    return False

"""Order arrivals: a Poisson process whose rate depends on peaks and on the time of day."""

import math

from ..compiled import Int64, Record, kernel
from ..compiled.draws import Stream, derive, exponential, uniform
from ..formats.dates import DAY_S
from .baskets import replayed
from .model import ArrivalKind, DemandModel


class ArrivalClock(Record):
    next_s: float  # the arrival of the first order that has not been taken yet
    phase_ends_s: float
    in_peak: bool
    draws: Int64


@kernel
def start_arrivals(demand: DemandModel, clock: ArrivalClock, seed: int) -> None:
    clock.next_s, clock.in_peak = 0.0, False
    redraw_phase(demand, clock, seed)
    next_arrival(demand, clock, seed)


@kernel
def next_arrival(demand: DemandModel, clock: ArrivalClock, seed: int) -> None:
    """Draw the next arrival by thinning: sample at the day's highest rate, and reject some."""
    settings, profile, key = demand.settings, demand.daily_profile, derive(seed, Stream.ARRIVALS)
    if settings.arrival_kind == ArrivalKind.REPLAY:
        number, clock.draws = clock.draws - 1, clock.draws + 1
        is_left = number < settings.replay_orders
        clock.next_s = demand.basket_times_s[replayed(demand, number)] if is_left else math.inf
        return
    if settings.arrival_kind == ArrivalKind.ALL_AT_ONCE:
        clock.next_s = 0.0 if clock.draws <= settings.total_orders else math.inf
        clock.draws += 1
        return
    while settings.arrival_kind != ArrivalKind.BACKLOG:
        clock.draws += 2
        per_s = settings.peak_per_s if clock.in_peak else settings.normal_per_s
        clock.next_s += exponential(key, clock.draws, 1 / (per_s * settings.busiest))
        if clock.next_s > clock.phase_ends_s:
            clock.next_s, clock.in_peak = clock.phase_ends_s, not clock.in_peak
            mean_s = settings.peak_s if clock.in_peak else settings.normal_s
            clock.phase_ends_s += exponential(key, clock.draws + 1, mean_s)
            continue
        part_of_day = int(clock.next_s / DAY_S * len(profile)) % len(profile)
        if uniform(key, clock.draws + 1) * settings.busiest < profile[part_of_day]:
            return


@kernel
def redraw_phase(demand: DemandModel, clock: ArrivalClock, seed: int) -> None:
    """Redraw the end of the current peak or normal phase, counting from `next_s`.

    Phase lengths are memoryless, so the time already spent in the phase does not matter.
    """
    clock.draws, clock.phase_ends_s = 1, math.inf
    if demand.settings.arrival_kind == ArrivalKind.MARKOV:
        mean_s = demand.settings.peak_s if clock.in_peak else demand.settings.normal_s
        clock.phase_ends_s = clock.next_s + exponential(derive(seed, Stream.ARRIVALS), 0, mean_s)

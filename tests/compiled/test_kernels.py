import warnings

import numba
import pytest

from rmfs_gym.compiled import Record, kernel, zeros


class Trip(Record):
    length_m: float


class TimedTrip(Record):
    length_m: float
    time_s: float


@pytest.mark.slow
def test_records_that_begin_alike_are_not_taken_for_each_other():
    @kernel
    def length_of(trip):
        return trip.length_m

    @numba.njit
    def total_m(first, second):
        return length_of(first) + length_of(second)

    with warnings.catch_warnings(record=True, action="always") as caught:
        assert total_m(zeros(Trip, length_m=1), zeros(TimedTrip, length_m=2)) == 3
    assert not caught

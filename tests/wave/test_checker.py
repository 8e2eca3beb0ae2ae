"""A plan priced by hand, and each way to spoil it."""

from dataclasses import replace

import numpy as np
import pytest

from rmfs_gym.wave import Geometry, InvalidPlan, Plan, Problem, check_plan

GEOMETRY = Geometry(
    out_kj=np.array([[1.0, 2, 3, 4], [5, 6, 7, 8]]),
    back_kj=np.array([[10.0, 20, 30, 40], [50, 60, 70, 80]]),
    locations=np.array([0, 1, 2]),
)
PROBLEM = Problem(
    orders=[{0: 2}, {0: 1, 1: 1}, {2: 1}],
    pods=[{0: 3, 1: 1}, {2: 1}, {1: 1}],
    stations=2,
    station_orders=2,
    wave_orders=3,
    balance_lines=2,
    geometry=GEOMETRY,
)
PLAN = Plan(orders=[[0, 1], [2]], pods=[[0], [1]], locations={0: 1, 1: 3})


def test_the_price():
    assert check_plan(PROBLEM, PLAN) == ((1 + 20) + (6 + 80), 2, 0)
    assert check_plan(PROBLEM, replace(PLAN, orders=[[0], [2]])).unserved_orders == 1


@pytest.mark.parametrize(
    ("problem", "plan", "message"),
    [
        ({}, {"orders": [[0, 1], [1]]}, "Order 1 is used 2 times"),
        ({}, {"orders": [[0, 1], [-1]]}, "no order -1"),
        ({}, {"pods": [[0], [0, 1]]}, "Pod 0 is used 2 times"),
        ({}, {"orders": [[0, 2], [1]]}, "short of SKU 2"),
        ({}, {"locations": {0: 2, 1: 3}}, "Location 2 is used 2 times"),
        ({}, {"locations": {0: 1, 1: 4}}, "no location 4"),
        ({}, {"locations": {0: 0, 1: 1, 2: 3}}, "Exactly the pods"),
        ({"pods": [{0: 2, 1: 1}, {2: 1}, {}]}, {}, "short of SKU 0"),
        ({"balance_lines": 1}, {}, "Unbalanced"),
        ({"station_orders": 1}, {}, "too many orders"),
        ({"wave_orders": 2}, {}, "more orders"),
    ],
)
def test_each_constraint(problem, plan, message):
    with pytest.raises(InvalidPlan, match=message):
        check_plan(replace(PROBLEM, **problem), replace(PLAN, **plan))

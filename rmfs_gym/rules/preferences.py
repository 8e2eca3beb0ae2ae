"""The record of a legal choice, and how each classic rule ranks the choices."""

import math

from ..compiled import Float32, Int16, inlined_kernel
from ..decisions.turn import CandidateRecord
from .names import Rule

OUTSIDE_CLASS_S = 1e9
"""The penalty for a location outside the pod's class, which is longer than any trip."""


class Option(CandidateRecord):
    """A legal choice, with the fields that rules compare. Each kind of decision fills its own."""

    is_home: bool  # location: the pod stood here at the start; allocation: it is the fixed one
    in_class: bool  # location: its class is the pod's
    seniority: int  # order: the arrivals since, itself included; pod: the most of its orders
    station: Int16  # pod, in real time: the station that it would go to
    room: Int16  # order: the free slots of its station, where there is a choice of stations
    shared_lines: int  # order: lines that it has in common with the station's orders
    units: int  # order: its units on inbound pods; pod: units that the station's orders still need
    completes: int  # pod: the station's orders that need nothing else
    demanded: int  # pod: its units that any order still needs
    slack_s: Float32  # until the due time; for a pod, of the most urgent order that it serves
    overdue_s: Float32  # pod: the orders' lateness, weighted by the share of each that it serves
    assigned_s: Float32  # pod: the orders' time at the station, weighted as in `overdue_s`
    travel_s: Float32  # pod: robot to pod to station; location: from the station
    to_picking_s: Float32  # location: the drive from there to the nearest pick station
    order: int  # pod, while it is gathered: the order being matched against it
    order_units: int  # pod, while it is gathered: its units for `order`


@inlined_kernel
def preference(rule: int, option: Option) -> tuple[float, float]:
    """The sort key of an option under a rule. The rule takes the option with the highest key.

    One option is drawn at random from all legal choices, listed or not. If all choices tie, taking
    the drawn option breaks the tie at random.
    """
    drawn = 1.0 if option.drawn else 0.0
    if rule == Rule.POD_MATCH:  # the most units on pods under way
        return option.units, drawn
    if rule == Rule.FCFS:  # the oldest order, to the station with the most room
        return option.seniority, option.room
    if rule == Rule.DUE_TIME:  # the earliest due time
        return -option.slack_s, option.seniority
    if rule == Rule.COMMON_LINES:  # the most lines in common with the station's orders
        return option.shared_lines, drawn
    if rule == Rule.NEAREST:  # the shortest trip
        return -option.travel_s, -option.id
    if rule == Rule.PILE_ON:  # the most units for the station, then the most orders completed
        return option.units, option.completes
    if rule == Rule.DEMAND:  # the most units that any order needs
        return option.demanded, 0.0
    if rule == Rule.LATENESS:  # the most lateness, then the earliest due time
        return option.overdue_s, -option.slack_s
    if rule == Rule.AGE:  # the orders that have been at the station longest
        return option.assigned_s, 0.0
    if rule == Rule.FIXED:  # the pod's first location, or else the nearest
        return math.inf if option.is_home else -option.travel_s, -option.id
    if rule == Rule.STATION_BASED:  # the nearest to a pick station
        return -option.to_picking_s, -option.id
    if rule == Rule.CLASS:  # the nearest of the pod's class, or else the nearest
        return -option.travel_s - (0.0 if option.in_class else OUTSIDE_CLASS_S), -option.id
    if rule == Rule.RANDOM or rule == Rule.FAST_LANE:  # Fast-Lane is random in ordinary slots
        return drawn, -option.id
    return option.chosen_by >> rule & 1, -option.id  # any rule that marks its choice itself

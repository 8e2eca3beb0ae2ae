"""The features that an agent observes. Features of other kinds of decision are zero.

A station's inbound pods are the pods at the station or on their way to it. An order line is served
if those pods hold its units, and missing if it needs another pod. Names that end in `_min` are in
minutes.
"""

from ...compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate."""

    order_units: Float32
    """The number of units in the order, divided by 4."""
    order_served_units: Float32
    """The order's units that are on the station's inbound pods, divided by 4."""
    order_served: Float32
    """1 if the station's inbound pods hold everything that the order needs."""
    order_on_next_pod: Float32
    """1 if the station's next inbound pod alone holds everything that the order needs."""
    order_missing_lines: Float32
    """The number of the order's missing lines (lines that need another pod), divided by 2."""
    order_shared_lines: Float32
    """The number of the order's missing lines whose SKU is also in one of the station's orders."""
    order_fetch_min: Float32
    """The driving time to the station from the nearest pod that holds the SKU, summed over the
    order's missing lines. This feature, `order_pod_yield` and `order_pod_shared` compare only 32 of
    a SKU's pods. A pod that is out of storage counts as being at its last location."""
    order_pod_yield: Float32
    """The highest yield of a pod that holds the SKU, averaged over the order's missing lines. A
    pod's yield is its units that any order needs, per 10 s of its trip to the station."""
    order_pod_shared: Float32
    """The largest number of other missing lines that a pod with the SKU also serves, averaged over
    the order's missing lines. Lines of this order and of the station's orders count."""
    order_scarcity: Float32
    """The sum over the order's served lines of 1 / sqrt(number of pods that hold the SKU)."""
    order_urgency: Float32
    """The order's urgency, which rises from 0 to 1 as the due time nears, by a factor of e every
    half hour. 0 once the order is overdue."""
    order_overdue: Float32
    """1 if the order is overdue."""
    order_waited: Float32
    """log(1 + hours since the order arrived)."""

    order_passed: Float32
    """How close the order is to starving: the orders that have entered the backlog or been lost
    since it arrived, itself included, divided by the number at which it starves. At most 1."""
    order_starving: Float32
    """1 if the order is starving. See `picking.patience`."""
    pod_units: Float32
    """The pod's units that each of the station's orders needs, summed and divided by 2. A unit that
    two orders need counts twice."""
    pod_completes: Float32
    """The number of the station's orders that need no other pod after this one, divided by 2. Each
    order is judged as if it had the pod to itself."""
    pod_demanded: Float32
    """The pod's units that any order needs, divided by 8."""
    pod_backlog_orders: Float32
    """The number of waiting orders that the pod would complete together with the station's inbound
    pods, divided by 4."""
    pod_backlog_units: Float32
    """The units of the orders counted in `pod_backlog_orders`, divided by 4."""
    pod_backlog_urgency: Float32
    """The sum of `order_urgency` over the orders counted in `pod_backlog_orders`."""
    pod_backlog_long: Float32
    """The number of multi-line orders among those counted in `pod_backlog_orders`, divided by 2."""
    pod_backlog_scarcity: Float32
    """The sum of 1 / sqrt(number of pods that hold the SKU) over the orders counted in
    `pod_backlog_orders`. For each order, the SKU is that of the last line that the pod supplies."""
    pod_empty_min: Float32
    """The robot's estimated driving time to the pod."""
    pod_out_min: Float32
    """The driving time from the pod's location to the station."""
    pod_back_min: Float32
    """The driving time from the station back to the pod's location."""
    pod_queue_min: Float32
    """The pod's expected waiting time at the station."""
    pod_urgency: Float32
    """The `order_urgency` of the earliest-due order among the station's orders that the pod
    serves."""
    pod_age: Float32
    """log(1 + the pod's score under the Age rule, in minutes), divided by 2."""

    pod_passed: Float32
    """The `order_passed` of the oldest order that the pod serves."""
    pod_starving: Float32
    """1 if the oldest order that the pod serves is starving."""
    storage_trip_min: Float32
    """The driving time from the station to the location."""
    storage_detour_min: Float32
    """The driving time from the station to the location, minus that to the nearest free
    location."""
    storage_to_picking_min: Float32
    """The driving time from the location to the nearest pick station."""
    storage_pod_demanded: Float32
    """The pod's units that any order needs, divided by 8."""
    storage_pod_popularity: Float32
    """log(1 + the share of demand that is for the pod's SKUs, in percent)."""
    storage_demanded_min: Float32
    """`storage_to_picking_min` times (`storage_pod_demanded` - 1)."""
    storage_replenished: Float32
    """1 if the pod comes from a replenishment station."""

    move_score: Float32
    """The pod's score (speed plus utility) minus the mean score of all pods. Scores are updated
    every 5 minutes, and a pod's own score also when it leaves a station. The row for staying is all
    zero."""
    move_nearer_min: Float32
    """How much the move shortens the pod's driving time to a pick station."""
    move_sorting_min: Float32
    """`move_score` times `move_nearer_min`, times 4."""
    move_drive_min: Float32
    """The estimated driving time to the pod and then to its new location."""

    fleet_pickers: Float32
    """The share of the workers that would pick under this allocation."""
    fleet_pick_robots: Float32
    """The share of the robots that would serve picking under this allocation."""
    fleet_unchanged: Float32
    """1 for the allocation that is currently in use."""


class Context(Record):
    is_order: Float32
    """1 in an `order` decision."""
    is_pod: Float32
    """1 in a `pod` decision."""
    is_storage: Float32
    """1 in a `storage` decision."""
    is_move: Float32
    """1 in a `move` decision."""
    is_fleet: Float32
    """1 in a `fleet` decision."""
    station_orders: Float32
    """The share of the station's order slots that are in use."""
    station_unreserved: Float32
    """The units of the station's orders that are not yet reserved on an inbound pod, per order
    slot."""
    station_pods: Float32
    """The number of pods at the station or on their way to it, divided by 4."""
    station_reserved: Float32
    """The units that are reserved on the station's inbound pods, per order slot."""
    station_work_min: Float32
    """The minutes until the picker has handled the reserved units, divided by 2."""
    backlog: Float32
    """The number of waiting orders, divided by `picking.backlog`. Batch orders and evening orders
    can raise it above 1."""
    backlog_lines: Float32
    """The mean number of lines per waiting order, divided by 2."""
    overdue: Float32
    """The open orders that were overdue when robots were last redistributed (`fleet.recheck_s`), as
    a share of the maximum number of orders that the backlog and the stations can hold."""
    fill: Float32
    """The share of all pod space that is stocked."""
    time_of_day: Float32
    """The time of day, from 0 to 1. Always 0 unless arrivals follow a daily profile or work has a
    daily pause."""
    paused: Float32
    """1 during the daily pause."""
    in_peak: Float32
    """1 during a peak of demand. Version 0 goes by the next order to arrive, and version 1 by the
    last order that arrived."""
    fleet_orders: Float32
    """In a `fleet` decision: log(1 + open orders per worker), divided by 4."""
    fleet_lots: Float32
    """In a `fleet` decision: log(1 + lots waiting to be put on pods, per worker), divided by 4."""
    fleet_stockout: Float32
    """In a `fleet` decision: log(1 + the sold-out share of demand, in thousandths), divided by 2. A
    SKU is sold out if it has no stock beyond what open orders need."""

"""The names of what an agent sees. The features of other kinds of decision are zero."""

from ...compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate."""

    order_units: Float32
    """The order's units, over 4."""
    order_served_units: Float32
    """Its units that are on pods under way to the station, over 4."""
    order_served: Float32
    """1 if those pods hold all that it needs."""
    order_on_next_pod: Float32
    """1 if the first of them alone does."""
    order_missing_lines: Float32
    """Its lines that need another pod, over 2."""
    order_shared_lines: Float32
    """Those of them whose SKU one of the station's orders has too."""
    order_fetch_min: Float32
    """Summed over the missing lines: the drive to the station from the nearest pod that holds
    the SKU. In this feature and the next two, only 32 of a SKU's pods are compared, and a pod
    that is away counts at its last location."""
    order_pod_yield: Float32
    """Averaged over the missing lines: the best pod's demanded units for each 10 s of its trip."""
    order_pod_shared: Float32
    """Likewise: the most other lines, of it or of the station's orders, that one pod serves too."""
    order_scarcity: Float32
    """Summed over the served lines: 1 over the square root of the pods that hold the SKU."""
    order_urgency: Float32
    """Rises from 0 to 1 as the due time nears, by a factor e each half hour. 0 once overdue."""
    order_overdue: Float32
    """1 if it is overdue."""
    order_waited: Float32
    """log(1 + hours since it arrived)."""

    order_passed: Float32
    """The orders that have entered the backlog or been lost since it came, itself included, as a
    share of the number that makes it starve; 1 at most."""
    order_starving: Float32
    """1 if it starves. See `picking.patience`."""
    pod_units: Float32
    """The pod's units that each of the station's orders needs, summed, over 2. A unit that two
    orders need counts twice."""
    pod_completes: Float32
    """The station's orders that need no other pod after it, over 2. Each order is judged as if
    it had the pod to itself."""
    pod_demanded: Float32
    """Its units that any order needs, over 8."""
    pod_backlog_orders: Float32
    """Waiting orders that it would complete, along with the pods under way, over 4."""
    pod_backlog_units: Float32
    """Those orders' units, over 4."""
    pod_backlog_urgency: Float32
    """Their `order_urgency`, summed."""
    pod_backlog_long: Float32
    """Those of them that have several lines, over 2."""
    pod_backlog_scarcity: Float32
    """Summed over those orders: 1 over the square root of the pods that hold the SKU of the last
    line that the pod brings."""
    pod_empty_min: Float32
    """The robot's drive to the pod, estimated."""
    pod_out_min: Float32
    """The drive from there to the station."""
    pod_back_min: Float32
    """The drive from the station back to that location."""
    pod_queue_min: Float32
    """The expected wait at the station."""
    pod_urgency: Float32
    """The `order_urgency` of the order that is due first, of the station's that it serves."""
    pod_age: Float32
    """log(1 + the Age rule's score in minutes), over 2."""

    pod_passed: Float32
    """The `order_passed` of the oldest order that it serves."""
    pod_starving: Float32
    """1 if that order starves."""
    storage_trip_min: Float32
    """The drive from the station to the location."""
    storage_detour_min: Float32
    """How much longer that is than to the nearest free location."""
    storage_to_picking_min: Float32
    """The drive from the location to the nearest pick station."""
    storage_pod_demanded: Float32
    """The pod's units that any order needs, over 8."""
    storage_pod_popularity: Float32
    """log(1 + the share of demand that is for the pod's SKUs, in percent)."""
    storage_demanded_min: Float32
    """`storage_to_picking_min` times (`storage_pod_demanded` - 1)."""
    storage_replenished: Float32
    """1 if the pod comes from a replenishment station."""

    move_score: Float32
    """The pod's score (speed plus utility) less the mean score. Scores are renewed every 5
    minutes, and a pod's own when it leaves a station. The row for staying is all zero."""
    move_nearer_min: Float32
    """By how much the move shortens the pod's way to a pick station."""
    move_sorting_min: Float32
    """The product of the two, times 4."""
    move_drive_min: Float32
    """The drive to the pod and on to the location, estimated."""

    fleet_pickers: Float32
    """The share of the workers that would pick."""
    fleet_pick_robots: Float32
    """The share of the robots that would."""
    fleet_unchanged: Float32
    """1 for the present allocation."""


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
    """The share of the station's order slots in use."""
    station_unreserved: Float32
    """The units of its orders that no pod under way has, for each slot."""
    station_pods: Float32
    """The pods that are there or under way, over 4."""
    station_reserved: Float32
    """The units reserved on them, for each slot."""
    station_work_min: Float32
    """The minutes until the picker has handled the reserved units, over 2."""
    backlog: Float32
    """The waiting orders over `picking.backlog`. Batches and evening orders can take it above 1."""
    backlog_lines: Float32
    """The mean lines of a waiting order, over 2."""
    overdue: Float32
    """The open orders that were overdue at the last recheck of the fleet, as a share of the most
    orders that the backlog and the stations can hold."""
    fill: Float32
    """The share of all pod space that is stocked."""
    time_of_day: Float32
    """From 0 to 1 where arrivals follow a daily profile or work pauses, and otherwise 0."""
    paused: Float32
    """1 in the nightly pause."""
    in_peak: Float32
    """1 if an order arrives in a peak of demand: in version 0 the next order to come, and in
    version 1 the last that has come."""
    fleet_orders: Float32
    """In a `fleet` decision: log(1 + open orders for each worker), over 4."""
    fleet_lots: Float32
    """In a `fleet` decision: log(1 + lots to be put, per worker), over 4."""
    fleet_stockout: Float32
    """In a `fleet` decision: log(1 + the share of demand, in thousandths, that is for SKUs with
    no stock beyond what open orders need), over 2."""

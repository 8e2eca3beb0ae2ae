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
    """Summed over the missing lines: the time from the nearest pod that holds the SKU."""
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
    """The orders that came after it, as a share of those that make it starve; 1 at most."""
    order_starving: Float32
    """1 if it starves. See `picking.patience`."""
    pod_units: Float32
    """The pod's units that the station's orders need, over 2."""
    pod_completes: Float32
    """The station's orders that need no other pod after it, over 2."""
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
    """Summed over them: 1 over the square root of the pods that hold the SKU that it brings."""
    pod_empty_min: Float32
    """The robot's drive to the pod, estimated."""
    pod_out_min: Float32
    """The drive from there to the station."""
    pod_back_min: Float32
    """The drive from the station back to that location."""
    pod_queue_min: Float32
    """The expected wait at the station."""
    pod_urgency: Float32
    """The `order_urgency` of the earliest order that it serves at the station."""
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
    """`storage_to_picking_min` times how far `storage_pod_demanded` is above 1."""
    storage_replenished: Float32
    """1 if the pod comes from a replenishment station."""

    move_score: Float32
    """The pod's score (speed plus utility) less the mean score. All zero for staying."""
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
    """Until the picker is through with those, over 2."""
    backlog: Float32
    """How full the backlog is."""
    backlog_lines: Float32
    """The mean lines of a waiting order, over 2."""
    overdue: Float32
    """The share of all order places that overdue orders take."""
    fill: Float32
    """The share of all pod space that is stocked."""
    time_of_day: Float32
    """From 0 to 1 where arrivals follow a daily profile or work pauses, and otherwise 0."""
    paused: Float32
    """1 in the nightly pause."""
    in_peak: Float32
    """1 in a peak of demand."""
    fleet_orders: Float32
    """In a `fleet` decision: log(1 + open orders for each worker), over 4."""
    fleet_lots: Float32
    """Likewise for the lots that are to be put."""
    fleet_stockout: Float32
    """Likewise: log(1 + the share of demand that is for sold-out SKUs, in thousandths), over 2."""

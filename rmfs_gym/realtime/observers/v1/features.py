"""The features that an agent observes. Features of other kinds of decision are zero.

A station's inbound pods are the pods at the station or on their way to it. An order line is served
if those pods hold its units, and missing if it needs another pod. Names that end in `_min` are in
minutes.

Work is units weighted by a price that is higher for rare SKUs. A pod's value is the work that it
could do, minus a charge for its trip. A pod's regret is how far its value is below the best pod's.
"""

from ....compiled import Float32, Record
from ..features import Context


class CandidateV1(Record):
    valid: Float32
    """1 if the row holds a candidate."""
    order_waits: Float32
    """1 for the candidate that waits, keeping the station's free order slots empty."""
    order_waits_slots: Float32
    """For the candidate that waits: the share of the station's order slots that are free."""
    order_units: Float32
    """The number of units in the order, divided by 4 times the mean units per line."""
    order_served_units: Float32
    """The order's units that are on the station's inbound pods, divided by 4 times the mean units
    per line."""
    order_work: Float32
    """The order's work, divided by 4. In all features, an average order line has a work of 1."""
    order_served_work: Float32
    """The order's work that is on the station's inbound pods, divided by 2."""
    order_next_work: Float32
    """The order's work that is on the station's next inbound pod, divided by 2."""
    order_served: Float32
    """1 if the station's inbound pods hold everything that the order needs."""
    order_on_next_pod: Float32
    """1 if the station's next inbound pod alone holds everything that the order needs."""
    order_missing_lines: Float32
    """The number of the order's missing lines (lines that need another pod), divided by 2."""
    order_shared_lines: Float32
    """The number of the order's missing lines whose SKU is also missing for an order at the
    station. Counts the first 16 missing lines only."""
    order_regret: Float32
    """The regret (from -1 to 1) of the best pod that holds the SKU, summed over the order's missing
    lines. This feature, `order_pod_open`, `order_pod_closing`, `order_fetch_min` and
    `order_missing_scarcity` count the first 16 missing lines only. Only 64 of a SKU's pods are
    compared. A pod that is out of storage counts as being at its last location."""
    order_pod_open: Float32
    """The work that the SKU's best pod could do for the station's open lines, averaged over the
    order's missing lines and divided by 2."""
    order_pod_closing: Float32
    """The work that the SKU's best pod could do to complete the waiting orders counted in
    `station_closing`, averaged over the order's missing lines. This work counts at 0.42 of its full
    amount, because those orders still need a slot."""
    order_fetch_min: Float32
    """The driving time of the SKU's best pod to the station, summed over the order's missing
    lines."""
    order_missing_scarcity: Float32
    """The sum over the order's missing lines of 1 / sqrt(number of pods that hold the SKU)."""
    order_scarcity: Float32
    """The sum over the order's served lines of 1 / sqrt(number of pods that hold the SKU)."""
    order_last_units: Float32
    """The number of the order's served lines that take the last units of their SKU on the station's
    inbound pods."""
    order_urgency: Float32
    """The order's urgency, which rises from 0 to 1 as the due time nears, by a factor of e every
    half hour. 0 once the order is overdue."""
    order_overdue: Float32
    """1 if the order is overdue."""
    order_passed: Float32
    """How close the order is to starving: the orders that have entered the backlog or been lost
    since it arrived, itself included, divided by the number at which it starves. At most 1."""
    order_starving: Float32
    """1 if the order is starving. See `picking.patience`."""
    order_crowded_in_time: Float32
    """The context feature `crowding` if the order is not overdue, and otherwise 0."""
    order_crowded_lines: Float32
    """`crowding` times `order_missing_lines`."""
    order_crowded_passed: Float32
    """`crowding` times `order_passed`."""
    order_crowded_starving: Float32
    """`crowding` times `order_starving`."""
    order_bulk_served_units: Float32
    """The context feature `bulk` times `order_served_units`."""
    order_bulk_lines: Float32
    """`bulk` times `order_missing_lines`."""
    order_bulk_shared: Float32
    """`bulk` times `order_shared_lines`."""
    order_bulk_scarcity: Float32
    """`bulk` times `order_scarcity`."""
    order_lull_waits: Float32
    """The context feature `lull` times `order_waits`."""
    pod_for_backlog: Float32
    """1 if no order at the station needs the pod. Choosing the pod then also assigns a waiting
    order to the station."""
    pod_units: Float32
    """The pod's units that each of the station's orders needs, summed and divided by 2 times the
    mean units per line. A unit that two orders need counts twice."""
    pod_work: Float32
    """The work of the pod's units that the station's orders need, divided by 2. Each unit counts
    once."""
    pod_completes: Float32
    """The number of the station's orders that need no other pod after this one, divided by 2. Each
    order is judged as if it had the pod to itself."""
    pod_scarcity: Float32
    """The sum of 1 / sqrt(number of pods that hold the SKU) over the pod's SKUs that the station
    needs."""
    pod_single_work: Float32
    """The pod's work for single-line waiting orders that it completes together with the station's
    inbound pods, divided by 2."""
    pod_closing_work: Float32
    """The pod's work for multi-line waiting orders that it completes together with the station's
    inbound pods, divided by 2."""
    pod_backlog_units: Float32
    """The units that the pod supplies to waiting orders that it completes together with the
    station's inbound pods, divided by 4 times the mean units per line."""
    pod_backlog_orders: Float32
    """The number of lines that the pod supplies to waiting orders that it completes together with
    the station's inbound pods, divided by 4."""
    pod_backlog_scarcity: Float32
    """The sum of 1 / sqrt(number of pods that hold the SKU) over the lines counted in
    `pod_backlog_orders`."""
    pod_backlog_urgency: Float32
    """The sum of `order_urgency` over the lines counted in `pod_backlog_orders`."""
    pod_opening_work: Float32
    """The pod's work for waiting orders that would still lack one line, divided by 4."""
    pod_other_work: Float32
    """The pod's work for waiting orders that would still lack several lines, divided by 4."""
    pod_skus: Float32
    """The number of SKUs on the pod, divided by the number of average lots that fill a pod."""
    pod_empty_min: Float32
    """The robot's estimated driving time to the pod."""
    pod_out_min: Float32
    """The driving time from the pod's location to the station."""
    pod_back_min: Float32
    """The driving time from the station back to the pod's location."""
    pod_queue_min: Float32
    """The pod's expected waiting time at the station."""
    pod_idle_min: Float32
    """How long the picker would be idle while waiting for the pod."""
    pod_urgency: Float32
    """The `order_urgency` of the earliest-due order among the station's orders that the pod
    serves."""
    pod_age: Float32
    """log(1 + the pod's score under the Age rule, in minutes), divided by 2."""
    pod_passed: Float32
    """The `order_passed` of the oldest order that the pod serves."""
    pod_starving: Float32
    """1 if the oldest order that the pod serves is starving."""
    pod_crowded_completes: Float32
    """`crowding` times `pod_completes`."""
    pod_bulk_units: Float32
    """`bulk` times `pod_units`."""
    storage_trip_min: Float32
    """The driving time from the station to the location."""
    storage_to_picking_min: Float32
    """The driving time from the location to the nearest open pick station."""
    storage_waiting_min: Float32
    """`storage_to_picking_min` times the context feature `pod_waiting`."""
    storage_popular_min: Float32
    """`storage_to_picking_min` times the context feature `pod_popularity`."""
    storage_restocked_min: Float32
    """`storage_to_picking_min` if the pod comes from a replenishment station."""
    storage_next_min: Float32
    """For a pod that leaves a pick station: the driving time from the location to the pod with the
    highest value. If that pod is out of storage, its last location is used."""
    storage_lull_min: Float32
    """`lull` times `storage_trip_min`."""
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
    restock_due: Float32
    """1 if the pod is already due at a replenishment station for other lots, so that this lot needs
    no extra trip."""
    restock_trip_min: Float32
    """The pod's driving time to the replenishment station with the most room. 0 if `restock_due` is
    1."""
    restock_room: Float32
    """The share of the pod's space that is free. 0 if `restock_due` is 1."""
    restock_skus: Float32
    """The number of SKUs on the pod, divided by the number of average lots that fill a pod. 0 if
    `restock_due` is 1."""
    restock_to_picking_min: Float32
    """The pod's driving time to the nearest pick station. 0 if `restock_due` is 1."""
    restock_left: Float32
    """The share of the pod's space that would be free after this lot."""
    restock_holds_sku: Float32
    """1 if the pod already holds the lot's SKU, or is due to receive that SKU at the station to
    which the pod's latest lot was sent."""
    charge_goes: Float32
    """1 for the candidate of going to a charger. The row for working is all zero."""
    charge_goes_level: Float32
    """For going to a charger: the robot's charge, as a share of the battery's capacity."""
    charge_goes_emptier: Float32
    """For going to a charger: the share of the other working robots that have less charge."""
    charge_goes_ahead: Float32
    """For going to a charger: the number of robots that occupy it or wait for it, at most 2."""
    charge_stays: Float32
    """1 for the candidate of staying on the charger."""
    charge_stays_level: Float32
    """For staying on the charger: the robot's charge, as a share of the battery's capacity."""
    charge_stays_lead: Float32
    """For staying on the charger: the robot's charge minus the lowest charge in the fleet, as a
    share of the battery's capacity."""
    charge_drive_min: Float32
    """The estimated driving time to the charger."""
    charge_no_work: Float32
    """For charging: 1 if the robot's station is paused or needs no pod. A pick station counts as
    needing a pod while its order slots are full or are deliberately kept empty."""
    charge_lasts: Float32
    """For charging: the fleet's mean charge (a share of capacity), minus 0.1 per hour until the
    next daily pause. At most 1 is subtracted, and exactly 1 if there is no pause."""


class ContextV1(Context):
    is_restock: Float32
    """1 in a `restock` decision."""
    station_open_lines: Float32
    """The number of different SKUs for which the station's orders need another pod, per order slot.
    This feature and the others down to `next_robot_min` are zero except in a pick station's
    `order`, `pod` and `storage` decisions."""
    station_ready_next: Float32
    """The work of the waiting orders that the station's inbound pods can complete and that need a
    SKU on the next pod, divided by 4."""
    station_ready_later: Float32
    """The work of the waiting orders that the station's inbound pods can complete and that need no
    SKU on the next pod, divided by 4."""
    station_closing: Float32
    """The number of waiting orders that the station's inbound pods serve but leave one line short,
    divided by 16."""
    station_best_value: Float32
    """The highest value among the pods that hold a SKU that is missing for the station's orders or
    for the orders in `station_closing`, divided by 4. Pods that are out of storage are included."""
    next_pod_units: Float32
    """The units that are reserved on the station's next inbound pod, divided by 4 times the mean
    units per line."""
    next_pod_completes: Float32
    """The number of orders that a single pick from the station's next inbound pod will complete,
    divided by 4."""
    next_pod_min: Float32
    """The time until the station's next inbound pod arrives."""
    later_pod_completes: Float32
    """The number of picks from the inbound pods after the next one whose orders need no further
    pod, divided by 4."""
    next_robot_min: Float32
    """The minutes until one of the station's robots is expected to be free, at most 3."""
    others_ready: Float32
    """`station_ready_next` plus `station_ready_later`, averaged over the other pick stations. Each
    station's figure dates from when it last scored its pods: at a decision, or while it kept slots
    empty."""
    others_best_value: Float32
    """`station_best_value`, averaged over the other pick stations. Each station's figure dates from
    when it last scored its pods."""
    others_orders: Float32
    """`station_orders`, averaged over the other pick stations."""
    work_per_visit: Float32
    """The mean work per pod visit so far, divided by 5. The mean starts from a prior of 4, which
    has the weight of ten visits."""
    crowding: Float32
    """How likely orders are to be late. Rises from 0 to 1 as the mean turnover time goes from 0.55
    to 1.05 times the mean time allowed per order. The turnover time is estimated as open orders x
    elapsed time / (completed orders + 20)."""
    bulk: Float32
    """How large order lines are. Rises from 0 to 1, on a log scale, as the mean units per line go
    from 1.5 to 12."""
    lull: Float32
    """How far the backlog has run down. Rises from 0 to 1 as the number of waiting orders falls to
    zero from 100, or from half of `picking.backlog` if that is less."""
    pod_waiting: Float32
    """In a `storage` decision: (work - usual work) / (usual work + 2). The work is that of the
    single-line waiting orders whose SKU the pod holds. The usual work is a running mean over about
    the last 200 stored pods."""
    pod_popularity: Float32
    """In a `storage` decision: log2(1 + the pod's relative popularity), minus the running mean of
    that figure. Relative popularity is the popularity of the pod's SKUs, divided by that of a full
    pod of average SKUs."""
    lot_space: Float32
    """In a `restock` decision: the share of a pod's space that the lot takes, times 4."""
    lots_queued: Float32
    """In a `restock` decision: the number of lots that wait for a station, divided by 8. At most
    2."""
    is_charge: Float32
    """1 in a `charge` decision."""

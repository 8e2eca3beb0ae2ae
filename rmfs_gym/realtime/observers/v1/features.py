"""The names of what an agent sees. The features of other kinds of decision are zero."""

from ....compiled import Float32, Record
from ..features import Context


class CandidateV1(Record):
    valid: Float32
    """1 if the row holds a candidate."""
    order_waits: Float32
    """1 for keeping the station's free slots empty."""
    order_waits_slots: Float32
    """For that choice: the share of the slots that are free."""
    order_units: Float32
    """The order's units, over 4 mean lines."""
    order_served_units: Float32
    """Those of its units that are on pods under way to the station, likewise."""
    order_work: Float32
    """Its work, over 4. In all features, the mean line has a work of 1."""
    order_served_work: Float32
    """The part that is on those pods, over 2."""
    order_next_work: Float32
    """The part that is on the first of them, over 2."""
    order_served: Float32
    """1 if those pods hold all that it needs."""
    order_on_next_pod: Float32
    """1 if the first of them alone does."""
    order_missing_lines: Float32
    """Its lines that need another pod, over 2."""
    order_shared_lines: Float32
    """The missing lines whose SKU an order at the station also needs another pod for."""
    order_regret: Float32
    """Summed over the missing lines: the regret of the best pod with the SKU, from -1 to 1.
    `order_shared_lines`, this feature and the next four count 16 missing lines at most. Only 64
    of a SKU's pods are compared, and a pod that is away counts at its last location."""
    order_pod_open: Float32
    """Averaged over the missing lines: the best pod's work for open lines, over 2."""
    order_pod_closing: Float32
    """Likewise its work for closing waiting orders."""
    order_fetch_min: Float32
    """Summed over the missing lines: the best pod's drive to the station."""
    order_missing_scarcity: Float32
    """Summed over the missing lines: 1 over the square root of the pods with the SKU."""
    order_scarcity: Float32
    """Summed over the served lines: 1 over the square root of the pods with the SKU."""
    order_last_units: Float32
    """The served lines that take all that the pods under way have left of their SKU."""
    order_urgency: Float32
    """Rises from 0 to 1 as the due time nears, by a factor e each half hour. 0 once overdue."""
    order_overdue: Float32
    """1 if it is overdue."""
    order_passed: Float32
    """The orders that have entered the backlog or been lost since it came, itself included, as a
    share of the number that makes it starve; 1 at most."""
    order_starving: Float32
    """1 if it starves. See `picking.patience`."""
    order_crowded_in_time: Float32
    """The context's `crowding`, if it is not overdue."""
    order_crowded_lines: Float32
    """`crowding` times `order_missing_lines`."""
    order_crowded_passed: Float32
    """`crowding` times `order_passed`."""
    order_crowded_starving: Float32
    """`crowding` times `order_starving`."""
    order_bulk_served_units: Float32
    """The context's `bulk` times `order_served_units`."""
    order_bulk_lines: Float32
    """`bulk` times `order_missing_lines`."""
    order_bulk_shared: Float32
    """`bulk` times `order_shared_lines`."""
    order_bulk_scarcity: Float32
    """`bulk` times `order_scarcity`."""
    order_lull_waits: Float32
    """The context's `lull` times `order_waits`."""
    pod_for_backlog: Float32
    """1 if no order at the station needs the pod. A first order then comes with it."""
    pod_units: Float32
    """The pod's units that each of the station's orders needs, summed, over 2 mean lines. A unit
    that two orders need counts twice."""
    pod_work: Float32
    """The work of its units that the station's orders need, over 2. Each unit counts once."""
    pod_completes: Float32
    """The station's orders that need no other pod after it, over 2. Each order is judged as if
    it had the pod to itself."""
    pod_scarcity: Float32
    """Summed over its SKUs that the station needs: 1 over the square root of the pods with it."""
    pod_single_work: Float32
    """Its work for waiting orders of one line that it completes along with the pods under way,
    over 2."""
    pod_closing_work: Float32
    """Its work for waiting orders of several lines that it completes along with the pods under
    way, over 2."""
    pod_backlog_units: Float32
    """Its units for both, over 4 mean lines."""
    pod_backlog_orders: Float32
    """The number of their lines on it, over 4."""
    pod_backlog_scarcity: Float32
    """Summed over their lines on it: 1 over the square root of the pods with the SKU."""
    pod_backlog_urgency: Float32
    """The `order_urgency` of those lines, summed."""
    pod_opening_work: Float32
    """Its work for waiting orders that then lack one line, over 4."""
    pod_other_work: Float32
    """Its work for waiting orders that lack more, over 4."""
    pod_skus: Float32
    """The SKUs on it, over the lots that fill a pod."""
    pod_empty_min: Float32
    """The robot's drive to the pod, estimated."""
    pod_out_min: Float32
    """The drive from there to the station."""
    pod_back_min: Float32
    """The drive from the station back to that location."""
    pod_queue_min: Float32
    """The expected wait at the station."""
    pod_idle_min: Float32
    """How long the picker would wait for it."""
    pod_urgency: Float32
    """The `order_urgency` of the order that is due first, of the station's that it serves."""
    pod_age: Float32
    """log(1 + the Age rule's score in minutes), over 2."""
    pod_passed: Float32
    """The `order_passed` of the oldest order that it serves."""
    pod_starving: Float32
    """1 if that order starves."""
    pod_crowded_completes: Float32
    """`crowding` times `pod_completes`."""
    pod_bulk_units: Float32
    """`bulk` times `pod_units`."""
    storage_trip_min: Float32
    """The drive from the station to the location."""
    storage_to_picking_min: Float32
    """The drive from the location to the nearest pick station that is open."""
    storage_waiting_min: Float32
    """That, times the context's `pod_waiting`."""
    storage_popular_min: Float32
    """Likewise for `pod_popularity`."""
    storage_restocked_min: Float32
    """`storage_to_picking_min` if the pod comes from a replenishment station."""
    storage_next_min: Float32
    """After a pick station: the drive on to the pod with the highest value, at that pod's last
    location. It may be a pod that is away."""
    storage_lull_min: Float32
    """`lull` times `storage_trip_min`."""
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
    restock_due: Float32
    """1 if the pod is due at a station for other lots, so that this one needs no trip."""
    restock_trip_min: Float32
    """Otherwise its drive to the replenishment station that has the most room."""
    restock_room: Float32
    """Otherwise the share of the pod that is free."""
    restock_skus: Float32
    """Otherwise the SKUs on it, over the lots that fill a pod."""
    restock_to_picking_min: Float32
    """Otherwise its drive to the nearest pick station."""
    restock_left: Float32
    """The share of the pod that is free after this lot."""
    restock_holds_sku: Float32
    """1 if it holds the lot's SKU already, or is due to get it at the station to which its
    latest lot was sent."""
    charge_goes: Float32
    """1 for going to a charger. All zero for working."""
    charge_goes_level: Float32
    """For that choice: the robot's charge, as a share of the capacity."""
    charge_goes_emptier: Float32
    """Likewise the share of the other robots at work that have less."""
    charge_goes_ahead: Float32
    """Likewise the robots that have the charger or wait for it, 2 at most."""
    charge_stays: Float32
    """1 for staying on its charger."""
    charge_stays_level: Float32
    """For that choice: the robot's charge."""
    charge_stays_lead: Float32
    """Likewise by how much that is above the fleet's lowest."""
    charge_drive_min: Float32
    """The drive to the charger, estimated."""
    charge_no_work: Float32
    """1 for charging, if its station has its pause or needs no pod. A pick station counts as
    needing one while its slots are full or are kept empty."""
    charge_lasts: Float32
    """For charging: the fleet's mean charge, less 0.1 per hour until the next pause begins. At
    most 1 is taken off, and 1 where there is no pause."""


class ContextV1(Context):
    is_restock: Float32
    """1 in a `restock` decision."""
    station_open_lines: Float32
    """The different SKUs for which the station's orders need another pod, per slot. This feature
    and the next nine are zero but in the `order`, `pod` and `storage` decisions of a pick
    station."""
    station_ready_next: Float32
    """The work of the waiting orders that the pods under way complete together, and of which the
    next pod holds a SKU, over 4."""
    station_ready_later: Float32
    """The work of the other waiting orders that the pods under way complete, over 4."""
    station_closing: Float32
    """The waiting orders that the pods under way serve but leave one line short, over 16."""
    station_best_value: Float32
    """The highest value of a pod, over 4, among those with a SKU that the station's orders or
    the orders of `station_closing` lack. Pods that are away are included."""
    next_pod_units: Float32
    """The units that are reserved on the next pod, over 4 mean lines."""
    next_pod_completes: Float32
    """The orders that one pick from it will complete, over 4."""
    next_pod_min: Float32
    """Until it arrives."""
    later_pod_completes: Float32
    """The picks from the later pods whose orders lack no other pod, over 4."""
    next_robot_min: Float32
    """The minutes until one of the station's robots is expected to be free; 3 at most."""
    others_ready: Float32
    """The sum of both `station_ready` features, averaged over the other pick stations, as each
    last compared its pods: at a decision, or while it kept slots empty."""
    others_best_value: Float32
    """Likewise for `station_best_value`."""
    others_orders: Float32
    """Their mean `station_orders`."""
    work_per_visit: Float32
    """The work per pod visit so far, over 5. It starts from a guess of 4, which counts as ten
    visits."""
    crowding: Float32
    """From 0 to 1 as the mean turnover goes from 0.55 to 1.05 of the mean time until an order is
    due. The turnover is estimated as open orders x elapsed time / (completed orders + 20)."""
    bulk: Float32
    """From 0 to 1, by ratios, as the mean line goes from 1.5 to 12 units."""
    lull: Float32
    """From 0 to 1 as the waiting orders dwindle from 100, or from half the backlog if less."""
    pod_waiting: Float32
    """In a `storage` decision: (work - usual work) / (usual work + 2). The work is that of the
    waiting orders of one line whose SKU the pod holds. What is usual is a running mean over
    about the last 200 pods that were stored."""
    pod_popularity: Float32
    """In a `storage` decision: log2(1 + the popularity of the pod's SKUs over that of a full pod
    of average SKUs), less its usual value."""
    lot_space: Float32
    """In a `restock` decision: the lot's share of a pod, times 4."""
    lots_queued: Float32
    """In a `restock` decision: the lots that wait for a station, over 8; 2 at most."""
    is_charge: Float32
    """1 in a `charge` decision."""

"""The candidate and context features that an agent sees in `RMFS-Cobots-v0`."""

from ..compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate. All lengths are in units of the mean single-order tour, which
    is the tour that picks one order alone from its best depot."""
    order_first_alone: Float32
    """For the first order of a batch: its single-order tour from the best depot that can still run
    a batch."""
    order_first_regret: Float32
    """For the first order of a batch: how much longer its single-order tour is from the second-best
    depot that can still run a batch than from the best."""
    order_first_load: Float32
    """For the first order of a batch: its weight, as a share of a cobot's capacity."""
    order_first_lines: Float32
    """For the first order of a batch: its number of lines, over 2."""
    order_first_company: Float32
    """For the first order of a batch: the weight of the other waiting orders that want a SKU,
    summed over this order's SKUs, as a share of a cobot's capacity. Capped at 1."""
    order_detour: Float32
    """For an order that joins a started batch: the shortest detour from the batch's tour to each of
    the order's SKUs, summed."""
    order_longest_detour: Float32
    """The longest of the detours that `order_detour` sums."""
    order_early_detour: Float32
    """`order_detour` times the share of the cobot's capacity that is free after adding the
    order."""
    order_alone: Float32
    """The order's single-order tour from its best depot, even if that depot has no batches left."""
    order_elsewhere: Float32
    """How much longer the order's single-order tour is from this batch's depot than from its
    best."""
    order_load: Float32
    """The order's weight, as a share of a cobot's capacity."""
    order_load_tour: Float32
    """`order_load` times the length of the batch's tour."""
    order_load_alone: Float32
    """`order_load` times `order_alone`."""
    order_lines: Float32
    """The order's number of lines, over 2."""
    order_rarity: Float32
    """Summed over the order's SKUs: the shortest round trip from a depot to the SKU, over the
    number of waiting orders that want the SKU."""
    order_company: Float32
    """Summed over the order's SKUs that need a detour: the weight of the other waiting orders that
    want the SKU (as a share of a cobot's capacity, capped at the room left), times the shortest
    round trip from a depot to the SKU, times 4."""
    order_neighbours: Float32
    """How much this order's longest detour would help the other listed orders that would still fit.
    Each adds what it would save on its own longest detour by a round trip from the end of this
    order's. The sum is scaled down if their weight exceeds the room left."""
    order_closes: Float32
    """1 if no other waiting order fits into the batch after this one."""
    order_waste: Float32
    """If `order_closes` is 1: the share of the cobot's capacity that stays unused, times 4."""
    order_costly_waste: Float32
    """The part of `order_waste` beyond the context's `slack`, which makes an extra batch
    necessary."""
    depot_tour: Float32
    """The length of the batch's tour from this depot."""
    depot_room: Float32
    """The batches that the depot may still run, as a share of its limit."""
    depot_demand: Float32
    """The share of the waiting orders' weight for which this is the best depot, minus the depot's
    share of all batches that may still be run."""
    shelf_detour: Float32
    """The length that picking from this shelf adds to the tour."""
    shelf_kept: Float32
    """1 for the shelf that the tour currently uses for this pick."""
    shelf_scarce: Float32
    """1 if the pick would leave the shelf with none of the SKU for later batches."""
    exchange_saving: Float32
    """The length that the two tours save by dropping the stops that only a leaving order needs,
    summed stop by stop."""
    exchange_detour: Float32
    """The detours that the moving orders need in the tours that they join, as these are now."""
    exchange_worst_detour: Float32
    """The larger of the two batches' parts of `exchange_detour`."""
    exchange_lean: Float32
    """The part of `exchange_saving` that may be lost because an incoming order needs a stop near a
    dropped one. The nearer the two stops, the more is counted."""
    exchange_elsewhere: Float32
    """How much longer the moving orders' single-order tours are from their new batch's depot than
    from the old one. For a change of depots: half of that, over all orders of the batches."""
    exchange_alone: Float32
    """The mean single-order tour of the orders that move."""
    exchange_gives: Float32
    """1 if the order moves to the other batch and no order comes back."""
    exchange_takes_two: Float32
    """1 if two orders come back from the other batch."""
    exchange_lines: Float32
    """The number of order lines that move, over 4."""
    exchange_tours: Float32
    """The total length of the two batches' tours."""
    exchange_packing: Float32
    """The increase in the difference between the two batches' loads, as a share of a cobot's
    capacity, times 4. Uneven loads leave more room in one batch."""
    exchange_depots: Float32
    """1 if no orders move: the two batches swap depots, or this batch moves to a depot that can
    still run a batch."""


class Context(Record):
    is_order: Float32
    """1 in an `order` decision."""
    is_depot: Float32
    """1 in a `depot` decision."""
    is_shelf: Float32
    """1 in a `shelf` decision."""
    is_exchange: Float32
    """1 in an `exchange` decision."""
    exchanges_left: Float32
    """The share of the episode's exchange turns that are still to come."""
    load: Float32
    """The batch's weight, as a share of a cobot's capacity."""
    tour: Float32
    """The length of the batch's tour, over the mean single-order tour."""
    waiting: Float32
    """The share of the orders that are not in a batch yet."""
    waiting_batches: Float32
    """The weight of the waiting orders in full cobot loads, over 8."""
    waiting_alone: Float32
    """The mean single-order tour of the waiting orders, over that of all orders."""
    waiting_work: Float32
    """The sum of the waiting orders' single-order tours, over 32 mean single-order tours."""
    slack: Float32
    """The share of a cobot's capacity that can stay unused without making an extra batch necessary.
    At most 1."""

"""What an agent sees."""

from ..compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate. Lengths are in reaches: the mean tour for one order alone."""
    order_first_alone: Float32
    """For the first order of a batch: its tour alone, from the best depot that has room."""
    order_first_regret: Float32
    """Likewise how much longer that is from the next best depot."""
    order_first_load: Float32
    """Likewise its weight, as a share of the capacity."""
    order_first_lines: Float32
    """For a first order: its lines, over 2."""
    order_first_company: Float32
    """For a first order, summed over its SKUs: the weight of the other waiting orders that want
    the SKU, in capacities; 1 at most."""
    order_detour: Float32
    """For a later order: the least detours to its SKUs, summed."""
    order_longest_detour: Float32
    """The longest of them."""
    order_early_detour: Float32
    """`order_detour` times the share of the capacity that is free after it."""
    order_alone: Float32
    """Its tour alone, from the best depot, whether or not that has room."""
    order_elsewhere: Float32
    """How much longer that is from this batch's depot."""
    order_load: Float32
    """Its weight, as a share of the capacity."""
    order_load_tour: Float32
    """`order_load` times the length of the batch's tour."""
    order_load_alone: Float32
    """`order_load` times `order_alone`."""
    order_lines: Float32
    """Its lines, over 2."""
    order_rarity: Float32
    """Summed over its SKUs: the way there and back, over the waiting orders that want it."""
    order_company: Float32
    """Summed over its SKUs that need a detour: the weight of the other waiting orders that want
    the SKU, as far as it would fit, in capacities, times the way there and back, times 4."""
    order_neighbours: Float32
    """Summed over the other listed orders that would still fit: how much shorter their longest
    detour would be as a way there and back from the end of this order's longest. The sum is
    scaled down as far as their weight exceeds the room."""
    order_closes: Float32
    """1 if no order fits after it."""
    order_waste: Float32
    """In that case, the share of the capacity that stays free, times 4."""
    order_costly_waste: Float32
    """`order_waste`, as far as it passes the slack: a further batch is then needed."""
    depot_tour: Float32
    """The batch's tour from this depot."""
    depot_room: Float32
    """The share of its batches that it has left."""
    depot_demand: Float32
    """The share of the waiting weight that is nearest to it, less its share of the batches left."""
    shelf_detour: Float32
    """What the shelf adds to the tour."""
    shelf_kept: Float32
    """1 for the shelf that the tour has so far."""
    shelf_scarce: Float32
    """1 if it then has none of the SKU left for the later batches."""
    exchange_saving: Float32
    """Summed over the stops that only a leaving order needs: what its tour saves without that
    stop."""
    exchange_detour: Float32
    """The detours that those orders take in the other tours, as these are now."""
    exchange_worst_detour: Float32
    """The longer of the two sides' detours."""
    exchange_lean: Float32
    """The part of the saving that an order which comes in would lean on, by how near it stops."""
    exchange_elsewhere: Float32
    """How much longer their tours alone are from the other depot. Where depots change, half of
    that for all orders of the batches."""
    exchange_alone: Float32
    """The mean of their tours alone."""
    exchange_gives: Float32
    """1 if no order comes back."""
    exchange_takes_two: Float32
    """1 if two do."""
    exchange_lines: Float32
    """The lines that move, over 4."""
    exchange_tours: Float32
    """The length of the two tours."""
    exchange_packing: Float32
    """By how much the two loads move apart, in capacities, times 4. That makes room in one."""
    exchange_depots: Float32
    """1 if the batches exchange their depots instead, or this one takes one that has room."""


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
    """The share of them that is still to come."""
    load: Float32
    """The share of the capacity that the batch has taken."""
    tour: Float32
    """The length of its tour."""
    waiting: Float32
    """The share of the orders that wait."""
    waiting_batches: Float32
    """Their weight in capacities, over 8."""
    waiting_alone: Float32
    """The mean of their tours alone."""
    waiting_work: Float32
    """The sum of those tours, over 32."""
    slack: Float32
    """The capacity that can stay free without a further batch; 1 at most."""

"""The names of what an agent sees."""

from ..compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate. In all features, energies and prices are scaled so that the
    dearest trip to a station and the dearest trip back add up to 2."""

    order_served_lines: Float32
    """The order's lines that the station's pods serve already, over 2."""
    order_served: Float32
    """1 if they serve all."""
    order_missing_lines: Float32
    """Its lines that need another pod, over 2."""
    order_price: Float32
    """Summed over the missing lines: the price of the SKU. That is the cheapest round trip of a
    stored pod with the SKU, shared among this SKU and the pod's lacking ones."""
    order_price_elsewhere: Float32
    """`order_price` at the cheapest other station with a free slot. It is 2 at most, and 2 if
    there is no such station."""
    order_regret: Float32
    """`order_price` less `order_price_elsewhere`, times 4."""
    order_served_elsewhere: Float32
    """1 if another station with a free slot needs no pod for it."""
    order_wanted: Float32
    """Summed over the missing lines: what other orders need of the SKU, over 4."""
    order_station_room: Float32
    """The share of the station's slots that are free."""
    order_station_lead: Float32
    """The station's lines above the stations' mean, over 4."""

    pod_units: Float32
    """The pod's units that the order still needs, over 2. With unlimited stock, lines."""
    pod_completes: Float32
    """1 if the order needs no other pod after it."""
    pod_lacking: Float32
    """Its lacking SKUs, over 4: those that are wanted and that no station has to spare. They are
    found at a wave's first decision, and again after each pod that is fetched."""
    pod_worth: Float32
    """The sum of those SKUs' lowest prices."""
    pod_demanded: Float32
    """Its units that this order and the waiting orders need, over 8. With unlimited stock,
    lines."""
    pod_backlog_orders: Float32
    """Waiting orders that it would complete here, and that no station with a free slot serves
    yet, over 4."""
    pod_backlog_worth: Float32
    """What those orders cost now at their cheapest station with a free slot, each 2 at most."""
    pod_out: Float32
    """The trip to the station."""
    pod_back: Float32
    """The trip back to the same location."""
    pod_detour: Float32
    """How much more that round trip takes than to the nearest station, times 4."""
    pod_popularity: Float32
    """The share of demand that is for its SKUs, over that of an average pod, less 1."""

    storage_detour: Float32
    """How much more the trip takes than to the nearest free location, times 4."""
    storage_to_picking: Float32
    """The share of all locations that are nearer to a station. Of equally near ones, those with
    lower numbers count as nearer."""
    storage_rivalry: Float32
    """How much more it takes from here than from another station with pods left, times 4."""
    storage_pod_popularity: Float32
    """As `pod_popularity`."""
    storage_popular_near: Float32
    """`storage_pod_popularity` times 1 less `storage_to_picking`."""


class Context(Record):
    is_order: Float32
    """1 in an `order` decision."""
    is_pod: Float32
    """1 in a `pod` decision."""
    is_storage: Float32
    """1 in a `storage` decision."""
    quota: Float32
    """The share of the wave's orders that is yet to be assigned."""
    unserved: Float32
    """The waiting orders that no station with a free slot serves yet, per order of a wave. With
    a backlog it can pass 1. Zero in a `storage` decision."""
    outlook: Float32
    """The lowest prices of all lacking SKUs, per order of a wave, times 4. Zero in a `storage`
    decision."""
    station_room: Float32
    """In a `pod` decision, the share of the station's slots that are free."""
    station_lead: Float32
    """In a `pod` decision, the station's lines above the stations' mean, over 4."""
    pods_away: Float32
    """The pods at all stations, for each order of a wave."""
    station_pods: Float32
    """In a `storage` decision, the station's share of them."""
    elapsed: Float32
    """The share of the waves that are through."""

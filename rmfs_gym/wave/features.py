"""The names of what an agent sees. Energies are in units of half the dearest round trip."""

from ..compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate."""

    order_served_lines: Float32
    """The order's lines that the station's pods serve already, over 2."""
    order_served: Float32
    """1 if they serve all."""
    order_missing_lines: Float32
    """Its lines that need another pod, over 2."""
    order_price: Float32
    """Summed over those: the cheapest round trip, shared among that pod's lacking SKUs."""
    order_price_elsewhere: Float32
    """The same at the cheapest other station that can take it."""
    order_regret: Float32
    """`order_price` less `order_price_elsewhere`, times 4."""
    order_served_elsewhere: Float32
    """1 if another station that can take it needs no pod for it."""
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
    """Its SKUs that are wanted and that no station has to spare, over 4."""
    pod_worth: Float32
    """The sum of those SKUs' lowest prices."""
    pod_demanded: Float32
    """Its units that any order needs, over 8."""
    pod_backlog_orders: Float32
    """Waiting orders that it would complete here, and that no station serves yet, over 4."""
    pod_backlog_worth: Float32
    """What those orders cost at their cheapest station now."""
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
    """The share of all locations that are nearer to a station."""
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
    """The share of the wave's orders that waits, and that no station's pods serve yet."""
    outlook: Float32
    """The lowest prices of all lacking SKUs, for each order of a wave, times 4."""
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

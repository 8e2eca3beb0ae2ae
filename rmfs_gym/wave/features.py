"""The features that an agent observes in the wave environment."""

from ..compiled import Float32, Record


class Candidate(Record):
    valid: Float32
    """1 if the row holds a candidate. In all features, energies and prices are scaled so that the
    most expensive trip to a station and the most expensive trip back add up to 2."""

    order_served_lines: Float32
    """The number of the order's lines that the station's pods already serve, divided by 2."""
    order_served: Float32
    """1 if the station's pods already serve all of the order's lines."""
    order_missing_lines: Float32
    """The number of the order's missing lines (lines that need another pod), divided by 2."""
    order_price: Float32
    """The sum of the SKU prices of the order's missing lines. A SKU's price is the lowest
    round-trip energy of a stored pod that holds it, split evenly among this SKU and the pod's
    lacking SKUs (see `pod_lacking`)."""
    order_price_elsewhere: Float32
    """`order_price` at the cheapest other station with a free slot. At most 2, and exactly 2 if
    there is no such station."""
    order_regret: Float32
    """`order_price` minus `order_price_elsewhere`, all times 4."""
    order_served_elsewhere: Float32
    """1 if another station with a free slot could serve the order without another pod."""
    order_wanted: Float32
    """The amount of the SKU that other orders need, summed over the order's missing lines and
    divided by 4."""
    order_station_room: Float32
    """The share of the station's order slots that are free."""
    order_station_lead: Float32
    """The station's number of order lines minus the mean over all stations, divided by 4."""

    pod_units: Float32
    """The pod's units that the order still needs, divided by 2. With unlimited stock, lines are
    counted in place of units."""
    pod_completes: Float32
    """1 if the order needs no other pod after this one."""
    pod_lacking: Float32
    """The number of lacking SKUs on the pod, divided by 4. A SKU is lacking if an order needs it
    and no station has any to spare. Lacking SKUs are determined at a wave's first decision, and
    again after each pod is fetched."""
    pod_worth: Float32
    """The sum of the prices of the pod's lacking SKUs, each at its cheapest station."""
    pod_demanded: Float32
    """The pod's units that this order and the waiting orders need, divided by 8. With unlimited
    stock, lines are counted in place of units."""
    pod_backlog_orders: Float32
    """The number of waiting orders that the pod would complete at this station, divided by 4.
    Orders that a station with a free slot can already serve do not count."""
    pod_backlog_worth: Float32
    """The total current price of the orders counted in `pod_backlog_orders`. Each order is priced
    at its cheapest station with a free slot, and at 2 at most."""
    pod_out: Float32
    """The energy of the pod's trip to the station."""
    pod_back: Float32
    """The energy of the pod's trip from the station back to the same location."""
    pod_detour: Float32
    """The extra energy of the pod's round trip to this station, compared with its nearest station,
    times 4."""
    pod_popularity: Float32
    """The share of demand that is for the pod's SKUs, divided by the share of an average pod, minus
    1."""

    storage_detour: Float32
    """The extra energy of the trip to this location, compared with the nearest free location, times
    4."""
    storage_to_picking: Float32
    """The share of all locations that are nearer to a station than this one. Among equally near
    locations, a lower number counts as nearer."""
    storage_rivalry: Float32
    """The extra energy of the trip to the location from this station, compared with the nearest
    other station that still has pods, times 4. Zero if there is no such station."""
    storage_pod_popularity: Float32
    """`pod_popularity` of the pod that is being stored."""
    storage_popular_near: Float32
    """`storage_pod_popularity` times (1 - `storage_to_picking`)."""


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
    """The number of waiting orders that no station with a free slot can serve yet, divided by
    `picking.wave_orders`. With a backlog it can exceed 1. Zero in a `storage` decision."""
    outlook: Float32
    """The sum of the lowest prices of all lacking SKUs, divided by `picking.wave_orders`, times 4.
    Zero in a `storage` decision."""
    station_room: Float32
    """In a `pod` decision: the share of the station's order slots that are free."""
    station_lead: Float32
    """In a `pod` decision: the station's number of order lines minus the mean over all stations,
    divided by 4."""
    pods_away: Float32
    """The number of pods at all stations, divided by `picking.wave_orders`."""
    station_pods: Float32
    """In a `storage` decision: the pods at this station, as a share of the pods at all stations."""
    elapsed: Float32
    """The share of the episode's waves that are finished."""

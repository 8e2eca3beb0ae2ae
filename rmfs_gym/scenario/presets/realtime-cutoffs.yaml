# realtime-lean with a daily demand profile, and three lorries that leave at fixed times.
# The rates and the times are assumptions.
extends: realtime-lean
warmup_h: 24
measured_h: 24
demand:
  arrivals:
    kind: poisson
    orders_per_hour: 175
    daily_profile: [3, 2, 2, 5, 11, 15, 15, 15, 14, 13, 12, 7]
  cutoffs:
    - {order_by_h: 11, ship_by_h: 12}
    - {order_by_h: 16, ship_by_h: 17}
    - {order_by_h: 21, ship_by_h: 22}

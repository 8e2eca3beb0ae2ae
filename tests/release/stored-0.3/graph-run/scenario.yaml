version: 1
kind: realtime
name: realtime-small
warmup_h: 0.0
measured_h: 0.5
traffic: free
layout: null
floor:
  block_columns: 4
  block_rows: 3
  block_width: 4
  hall_m: 2
  buffer_m: 4
  pick_stations: 1
  replenishment_stations: 1
  pick_sides:
  - east
  replenishment_sides:
  - west
  storeys: 1
  lifts: 2
  ride_s: 10.0
physics:
  speed_m_s: 1.5
  acceleration_m_s2: 0.5
  turn_s: 0.625
  lift_s: 3.0
  loaded_kj_s: 0.4
  unloaded_kj_s: 0.16
  lift_kj: 0.8
fleet:
  robots: 3
  replenishment_robots: 1
  recheck_s: 30.0
  between_stations: false
  same_storey: true
  dispatch: station
  mtbf_h: null
  repair_min: 20.0
picking:
  order_slots: 4
  backlog: 40
  patience: 5.0
  pick_s: 8.0
  handle_s: 15.0
  pod_change_s: 5.45
  stations: null
  variation: 0.0
stock:
  pods: 81
  contents: null
  pod_slots: 500
  pod_skus: 48
  unit_slots:
  - 2
  - 8
  initial_fill: 0.7
  stocks_every_sku: true
  redraw_sold_out: false
  pause_orders_below: 0.0
  resume_orders_above: 0.6
replenishment:
  kind: steady
  start_below: 0.65
  stop_above: 0.85
  delivery_h: 16.0
  backlog: 200
  batch: 8
  lot_units:
  - 4
  - 12
  return_share: 0.0
  put_s: 20.0
  station_pods: 2
  restock: by-policy
demand:
  skus: 200
  lines:
    kind: normal
    mean: 1.0
    sigma: 1.0
    low: 1
    high: 4
  units:
    kind: normal
    mean: 1.0
    sigma: 0.3
    low: 1
    high: 3
  popularity:
    kind: exponential
    skew: 50.0
    drift_orders: null
  arrivals:
    kind: backlog
    orders_per_hour: 250.0
    peak_orders_per_hour: 500.0
    normal_h: 6.0
    peak_h: 2.0
    daily_profile:
    - 1.0
  due_s: 7200.0
  priority_due_s: 1800.0
  priority_share: 0.2
  cutoffs: []
  total_orders: null
  orders: null
  part: null
  popularity_from: training
  replay: false
  held_out: false
  volume: null
  columns:
    order: null
    sku: null
    quantity: null
    time: null
  baskets: null
  skip_bad_rows: false
  day_first: null
shifts:
  pause_h: null
  evening_orders: 0
  batch_orders: 0
  batch_every_h: 24.0
  breaks: []
  closures: []
repositioning:
  robots: 0
  idle_robots: never
  stay_s: 120.0
  cache_share: 0.25
  tolerance: 0.05
reallocation:
  workers: null
  every_s: 300.0
  fixed: 7
  demand_dependent:
  - 7
  - 10
  cost_dependent:
  - 10
  - 5
  stockout_exponent: 7.0
costs:
  waiting_eur_s: 0.00023
  lost_order_eur: 20.0
  lost_sales: false
battery:
  chargers: 0
  capacity_kj: 5868.0
  idle_kj_s: 0.074
  charge_kj_s: 1.5
  reserve: 0.1
  low: 0.2
  high: 0.9
  every_s: 120.0
paths:
  tick_s: 1.0
  wait_s: 2.0
  window_s: null
  expansions: 30
  stuck_s: 10.0
switch:
  rules: null
  at_h: 12.0

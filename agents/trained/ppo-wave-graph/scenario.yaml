version: 1
kind: wave
name: wave-medium
waves: 20
traffic: free
layout: null
floor:
  aisles: 5
  cross_aisles: 4
  block_rows: 4
  stations: 3
  buffer_m: 5
physics:
  speed_m_s: 2.0
  acceleration_m_s2: 1.0
  turn_s: 0.0
  lift_s: 3.0
  loaded_kj_s: 0.4
  unloaded_kj_s: 0.0
  lift_kj: 0.8
picking:
  wave_orders: 25
  station_orders: 10
  balance_lines: 4
  backlog: null
  keep_backlog_full: false
stock:
  pods: 170
  contents: null
  pod_skus: 7
  units: null
demand:
  skus: 100
  lines:
    kind: geometric
    mean: 1.73
    sigma: 0.3
    low: 1
    high: 4
  units:
    kind: normal
    mean: 1.0
    sigma: 0.3
    low: 1
    high: 1
  popularity:
    kind: abc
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

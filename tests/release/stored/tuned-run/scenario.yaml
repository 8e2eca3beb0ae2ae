version: 1
kind: wave
name: wave-tiny
waves: 3
traffic: free
layout: null
floor:
  aisles: 2
  cross_aisles: 1
  block_rows: 2
  stations: 2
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
  wave_orders: 5
  station_orders: 3
  balance_lines: 4
  backlog: null
  keep_backlog_full: false
stock:
  pods: 13
  contents: null
  pod_skus: 3
  units: null
demand:
  skus: 10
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
  orders: null
  part: null
  replay: false
  volume: null
  columns:
    order: null
    sku: null
    quantity: null
    time: null
  baskets: null
  skip_bad_rows: false
  day_first: null

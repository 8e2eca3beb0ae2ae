# Demand peaks at four times the normal rate, and orders can be lost.
# 4 workers and 8 robots are reallocated between picking and replenishment as demand changes.
warmup_h: 0
measured_h: 48
floor: {block_columns: 9, block_rows: 9, pick_stations: 4, replenishment_stations: 4}
fleet: {robots: 8}
reallocation: {workers: 4, fixed: 10, demand_dependent: [3, 11], cost_dependent: [11, 3]}
costs: {lost_sales: true}
picking: {backlog: 2000, handle_s: 10}
stock: {pods: 550}
replenishment: {kind: steady, put_s: 30, lot_units: [4, 7]}
demand:
  arrivals: {kind: markov, orders_per_hour: 292.5, peak_orders_per_hour: 1170, normal_h: 12, peak_h: 3}

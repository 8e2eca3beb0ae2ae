# The shipped agent in warehouses that it was not trained on, each with its own best rule.
scenario: realtime-lean
policies: [best-rule, ppo-throughput]
episodes: 10
grid:
  case:
    flat skew: {demand.popularity: {kind: abc, skew: 33}}
    steep skew: {demand.popularity: {kind: abc, skew: 80}}
    3 lines an order: {demand.lines: {mean: 3, high: 6}}
    3 units a line: {demand.units: {mean: 3, sigma: 1, high: 6}}
    drift: {demand.popularity.drift_orders: 20000}
    peaks: {demand.arrivals: {kind: markov, orders_per_hour: 180, peak_orders_per_hour: 450}}
    3 robots: {fleet.robots: 3}
    9 robots: {fleet.robots: 9}
    a long floor: {floor: {block_columns: 28, block_rows: 6}}

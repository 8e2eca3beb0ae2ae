# The shipped agent for the least energy per unit, trained on many warehouses at once.
env: RMFS-Realtime-v1
reward: energy
rules: pod-match/nearest/nearest,fleet=demand-dependent   # for scenarios in which workers change sides
steps: 80000000
ppo:
  head_start: 0
  sampling: compiled
  envs: 160
  rollout_steps: 256
  minibatch: 1024
  epochs: 1
  optimizer: soap
  learning_rate: 0.006
  gamma: 0.995
  gae_lambda: 0.95
  entropy: 0.02
  final_entropy: 0
  staggered_starts: true
  storage_credit: 4
  shaped_time: true
validation: {every_steps: 8000000, episodes: 3}
scenarios:
  - realtime-lean
  - {warmup_h: 60}
  # SKUs
  - realtime-longtail
  - {demand.skus: 3500}
  - demand: {lines: {kind: geometric, mean: 1.4, high: 10}, popularity: {kind: abc, skew: 60}}
  # Order sizes
  - demand: {lines: {mean: 3, high: 6}}
  - demand: {skus: 200, lines: {kind: geometric, mean: 4.5, high: 16}, popularity: {kind: abc, skew: 65}}
  - demand: {skus: 60, lines: {kind: geometric, mean: 2.5, high: 8}, units: {kind: geometric, mean: 4, high: 30}}
  - demand: {skus: 100, lines: {kind: geometric, mean: 2.5, high: 8}, units: {kind: geometric, mean: 20, high: 100}}
  - demand: {skus: 1200, lines: {kind: geometric, mean: 14, high: 60}, units: {kind: geometric, mean: 6, high: 60}}
  # Loads
  - demand: {arrivals: {kind: poisson, orders_per_hour: 210}}
  - demand: {arrivals: {kind: markov, orders_per_hour: 160, peak_orders_per_hour: 480}}
  # Fleets
  - {fleet.robots: 3}
  - {fleet: {robots: 9, replenishment_robots: 2}}
  # Floors and storeys
  - realtime-small
  - {floor: {block_columns: 9, block_rows: 10, pick_stations: 3}, stock.pods: 600, fleet: {robots: 8, replenishment_robots: 2}}
  - {floor: {block_columns: 18, block_rows: 14, pick_stations: 4, pick_sides: [east, south]}, stock.pods: 1700, fleet: {robots: 10, replenishment_robots: 2}}
  - realtime-floors
  # Batteries
  - realtime-battery
  - {battery.chargers: 2, shifts.pause_h: [22, 6], warmup_h: 24, measured_h: 24}
adaptation:
  generations: 24
  variations:
    crowding:
      - demand: {skus: 10000}
      - demand: {skus: 200, lines: {kind: geometric, mean: 4.5, high: 16}, popularity: {kind: abc, skew: 65}}
      - demand: {lines: {mean: 3, high: 6}}
    charge:
      - {battery.chargers: 1, warmup_h: 24, measured_h: 24}
      - {battery.chargers: 1, shifts.pause_h: [22, 6], warmup_h: 24, measured_h: 24}
distillation:
  variations:
    - {demand.skus: 10000}
    - demand: {lines: {mean: 3, high: 6}}
    - demand: {skus: 200, lines: {kind: geometric, mean: 4.5, high: 16}, popularity: {kind: abc, skew: 65}}
    - demand: {skus: 60, lines: {kind: geometric, mean: 2.5, high: 8}, units: {kind: geometric, mean: 4, high: 30}}
    - demand: {skus: 100, lines: {kind: geometric, mean: 2.5, high: 8}, units: {kind: geometric, mean: 20, high: 100}}
    - demand: {skus: 1200, lines: {kind: geometric, mean: 14, high: 60}, units: {kind: geometric, mean: 6, high: 60}}

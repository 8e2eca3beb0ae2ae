# Whatever would change a score needs a new version: a task, a seed, or an entry of the scales.
version: 1
env: RMFS-Realtime-v1
shipped: [ppo-throughput-mixed, ppo-energy-mixed]
tasks:
  large-orders:
    about: Orders of 3 lines on average
    scenario: realtime-lean
    overrides: {demand.lines: {mean: 3, high: 6}, measured_h: 12}
    reward: throughput
  failures:
    about: Robots fail, pick times vary, and pickers take breaks
    scenario: realtime-failures
    overrides: {measured_h: 12}
    reward: throughput
  makespan:
    about: 1,000 orders, as soon as possible
    scenario: realtime-makespan
    reward: makespan
    aim: throughput
  any-station:
    about: Five picking robots serve any of four stations
    scenario: realtime-lean
    overrides: {fleet: {robots: 6, dispatch: any-station}, floor.pick_stations: 4, measured_h: 12}
    reward: throughput
  traffic:
    about: Robots plan around each other on a crowded floor
    scenario: realtime-lean
    overrides:
      traffic: reserved
      floor: {block_columns: 7, block_rows: 8, pick_stations: 3}
      stock.pods: 380
      fleet.robots: 7
      measured_h: 6
    reward: throughput
  batteries:
    about: Six robots share a charger
    scenario: realtime-battery
    overrides: {warmup_h: 12, measured_h: 12}
    reward: energy
  long-run:
    about: The third day, when the effects of storage have built up
    scenario: realtime-lean
    overrides: {warmup_h: 48, measured_h: 12}
    reward: energy
    episodes: 4
  baskets:
    about: Orders of up to 12 lines from 300 SKUs, as in a grocery
    scenario: realtime-lean
    overrides:
      demand: {skus: 300, lines: {kind: geometric, mean: 4, high: 12}, popularity: {kind: abc, skew: 55}}
      measured_h: 12
    reward: energy
    is_held_out: true
  large-fleet:
    about: 20 robots for eight stations
    scenario: realtime-lean
    overrides:
      floor: {block_columns: 16, block_rows: 16, pick_stations: 8, replenishment_stations: 3}
      stock.pods: 1740
      fleet: {robots: 20, replenishment_robots: 4}
      warmup_h: 1
      measured_h: 3
    reward: throughput
    is_held_out: true
  unseen-floor:
    about: A long floor with stations on three sides
    scenario: realtime-lean
    overrides:
      floor: {block_columns: 19, block_rows: 7, pick_stations: 3, pick_sides: [north, east]}
      stock.pods: 900
      fleet.robots: 7
      measured_h: 8
    reward: throughput
    is_held_out: true

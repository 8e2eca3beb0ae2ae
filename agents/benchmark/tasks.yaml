# Whatever would change a score needs a new version: a task, a seed, or an entry of scales.json.
version: 1
# No agent is shipped for the decision process, so `tuned` plays there.
shipped: [ppo-throughput-v1, ppo-energy-v1, ppo-wave, allocation=tuned, ppo-cobots]
tasks:
  throughput:
    about: Four picking robots for two stations
    scenario: realtime-lean
    reward: throughput
  energy:
    about: The same warehouse, for the other aim
    scenario: realtime-lean
    reward: energy
  peaks:
    about: Demand switches between 180 and 450 orders per hour
    scenario: realtime-lean
    overrides:
      demand.arrivals: {kind: markov, orders_per_hour: 180, peak_orders_per_hour: 450}
    reward: throughput
  long-tail:
    about: 10,000 SKUs, each on few pods
    scenario: realtime-longtail
    reward: throughput
  traffic:
    about: Robots plan around each other
    scenario: realtime-lean
    overrides: {traffic: reserved}
    reward: energy
  batteries:
    about: Six robots share a charger
    scenario: realtime-battery
    reward: throughput
  storeys:
    about: Two storeys with two lifts
    scenario: realtime-floors
    reward: energy
  unseen-floor:
    about: A long floor with stations on three sides, which is kept out of training
    scenario: realtime-lean
    overrides:
      floor: {block_columns: 19, block_rows: 7, pick_stations: 3, pick_sides: [north, east]}
      stock.pods: 900
      fleet.robots: 7
    reward: throughput
  waves:
    about: 20 waves of 25 orders
    scenario: wave-medium
    reward: energy
  large-waves:
    about: 20 waves of 50 orders
    scenario: wave-large
    reward: energy
  allocation:
    about: The decision process with a known optimum
    scenario: allocation-small
    reward: cost
    episodes: 32
    exact: exact_cost_eur_h
  cobots:
    about: 60 orders in mixed shelves
    scenario: cobots-medium
    reward: distance
    episodes: 32

# The shipped agent of version 1 for the most units per hour.
env: RMFS-Realtime-v1
scenario: realtime-lean
reward: throughput
rules: pod-match/nearest/nearest,fleet=demand-dependent   # for scenarios in which workers change sides
ppo: {head_start: 1.5, imitation: 2, learning_rate: 0.001}
validation.episodes: 24
adaptation:
  # Where most orders would be late; and with busy pickers, throughput alone says nothing.
  reward: {balanced: 1, late_orders: -1.4, passed_over: 0.4}
  variations:
    crowding:
      - demand: {skus: 8000}
      - demand: {skus: 200, lines: {kind: geometric, mean: 4.5, high: 16}, popularity: {kind: abc, skew: 65}}
    bulk:
      - demand: {skus: 100, lines: {kind: geometric, mean: 2.5, high: 8}, units: {kind: geometric, mean: 20, high: 100}}
      - demand: {skus: 60, lines: {kind: geometric, mean: 2.5, high: 8}, units: {kind: geometric, mean: 4, high: 30}}
    lull:
      - demand: {arrivals: {kind: poisson, orders_per_hour: 150}}
    charge:
      - {battery.chargers: 1, shifts.pause_h: [22, 6], warmup_h: 24, measured_h: 24}
      - {battery.chargers: 1, warmup_h: 24, measured_h: 24}

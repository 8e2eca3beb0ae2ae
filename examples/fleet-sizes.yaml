# How many robots does the shop need for next year's peak, at five times today's orders?
scenario: warehouse.yaml
overrides: {demand.volume: 5}
policies: [fcfs/nearest/nearest, pod-match/nearest/nearest, ppo-throughput]
episodes: 3
grid:
  fleet.robots: [2, 3, 4, 6]

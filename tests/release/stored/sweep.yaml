version: 1
scenario: scenario.yaml
episodes: 2
policies: [greedy, ppo-run, ppo-run/head-start/best.json]
grid: {fleet.robots: [3, 4]}

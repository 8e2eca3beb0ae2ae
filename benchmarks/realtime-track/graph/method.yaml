name: Graph agent
policies: [ppo-energy-graph]
trained_on: 20 scenarios and then 3, for energy alone
training_time: 55 min, after a mixed agent's

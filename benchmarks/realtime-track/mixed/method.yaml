name: Mixed agents
policies: [ppo-throughput-mixed, ppo-energy-mixed]
trained_on: 20 scenarios
training_time: 30 and 45 min

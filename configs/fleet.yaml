# Learn how to split workers and robots as peaks come and go. Rules take all other decisions.
scenario: realtime-peak
decisions: [fleet]
reward: cost
steps: 400000
ppo:   # a step is 5 minutes
  {head_start: 0, envs: 32, rollout_steps: 128, minibatch: 512, epochs: 4, learning_rate: 0.002,
   gamma: 0.98, gae_lambda: 0.95, entropy: 0.003}
validation: {every_steps: 100000, episodes: 16}

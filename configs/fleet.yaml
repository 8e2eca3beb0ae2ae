# Learn how to split workers and robots as peaks come and go. Rules take all other decisions.
scenario: realtime-peak
decisions: [fleet]
reward: cost
steps: 300000
ppo:   # A step is 5 minutes. With less entropy, the agent settles on never replenishing.
  {head_start: 0, envs: 32, rollout_steps: 128, minibatch: 512, epochs: 4, learning_rate: 0.002,
   gamma: 0.995, gae_lambda: 0.9, entropy: 0.05}
validation: {every_steps: 75000, episodes: 16}

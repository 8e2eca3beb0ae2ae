# PPO with no head start. It needs shorter credit to learn at all.
steps: 2000000
ppo:
  {head_start: 0, envs: 128, rollout_steps: 128, minibatch: 1024, epochs: 2, learning_rate: 0.002,
   gamma: 0.99, gae_lambda: 0.95, entropy: 0.003}

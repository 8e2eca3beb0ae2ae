# The shipped agent for the most units per hour.
scenario: realtime-lean
reward: throughput
tuning:
  variations:   # so that it copes with large orders too
    - demand: {skus: 300, lines: {kind: geometric, mean: 4, high: 16}, popularity: {kind: abc, skew: 70}}
ppo.learning_rate: 0.0002   # PPO sees no such orders, and larger steps would spoil that

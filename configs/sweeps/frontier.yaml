# Agents from all throughput to all energy. benchmarks/frontier.py sets them beside the rules.
scenario: realtime-lean
training: {steps: 300000}
episodes: 5
grid:
  energy:
    0%: {reward: {throughput: 1}}
    25%: {reward: {throughput: 0.75, energy: 0.25}}
    50%: {reward: {throughput: 0.5, energy: 0.5}}
    75%: {reward: {throughput: 0.25, energy: 0.75}}
    100%: {reward: {energy: 1}}

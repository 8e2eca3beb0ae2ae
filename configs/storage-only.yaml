# Learn only where pods are set down, on a changed warehouse, with a reward of one's own.
scenario: realtime-lean
overrides:
  fleet.robots: 7
  demand.popularity: {kind: abc, skew: 80}
decisions: [storage]
rules: pod-match/pile-on/nearest   # these take the order and pod decisions
reward: {energy: 1, late_orders: -1}   # the named reward, and more weight on lateness
steps: 500000

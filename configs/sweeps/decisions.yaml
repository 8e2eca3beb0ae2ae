# What each decision contributes when only it is learned. The best rule takes the others.
scenario: realtime-lean
policies: [best-rule]
training: {steps: 300000, rules: pod-match/age/nearest}
episodes: 30
grid:
  learned:
    order: {decisions: [order]}
    pod: {decisions: [pod]}
    storage: {decisions: [storage]}
    all: {}

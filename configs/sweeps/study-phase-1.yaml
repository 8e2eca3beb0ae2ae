# The thesis's first phase: all 1,620 rule sets over 48 h. It has 10 episodes of each.
scenario: realtime-study
policies: ["*/*/*/*/*"]
episodes: 1

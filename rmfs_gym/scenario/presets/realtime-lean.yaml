# The floor of Merschformann's rule study, with only 4 picking robots, steady replenishment and
# 1.55 lines per order.
fleet: {robots: 5, replenishment_robots: 1}
replenishment: {kind: steady}
demand:
  lines: {sigma: 1}

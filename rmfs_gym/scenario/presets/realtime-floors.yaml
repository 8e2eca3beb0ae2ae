# Two storeys, joined by two lifts.
# Each storey has one pick station, one replenishment station, and half of realtime-lean's pods.
floor: {storeys: 2, lifts: 2, block_columns: 11, block_rows: 8}
fleet: {robots: 6, replenishment_robots: 2}
replenishment: {kind: steady}
demand:
  lines: {sigma: 1}

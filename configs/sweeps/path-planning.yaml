# The thesis's study of path planners, on generated floors like three of its own.
# For its files, put them in place of `site`, as in `layout: [1-4-4-32-550.xinst]`.
scenario: ../scenarios/path-planning.yaml
policies: [random/pile-on/random/random/random]
episodes: 1
grid:
  site:
    32 robots:
      floor: {block_columns: 9, block_rows: 9, hall_m: 4, pick_stations: 4, replenishment_stations: 4}
      stock.pods: 550
      fleet.robots: 32
    2 storeys:
      floor: {block_columns: 9, block_rows: 9, hall_m: 4, pick_stations: 8, replenishment_stations: 8}
      floor.storeys: 2
      floor.lifts: 4
      stock.pods: 1100
      fleet.robots: 64
    128 robots:
      floor: {block_columns: 17, block_rows: 17, hall_m: 4, pick_stations: 20, replenishment_stations: 12}
      floor.pick_sides: [east, north, south]
      floor.replenishment_sides: [west, south]
      stock.pods: 1965
      fleet.robots: 128
  traffic: [reserved, whca-volatile, bcp, far, whca, od-id, far-evading, cbs]

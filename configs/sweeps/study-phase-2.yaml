# The thesis's second phase: its 6 benchmark sets and 4 best sets in 360 warehouses.
scenario: realtime-study
policies:
  - demand
  - speed
  - nearest
  - class
  - greedy
  - random
  - pod-match/demand/nearest
  - pod-match/demand/station-based
  - pod-match/nearest/nearest
  - pod-match/demand/class
episodes: 1
grid:
  demand.skus: [1000, 10000]
  replenishment.return_share: [0, 0.3]
  order_size:
    small: {demand.lines.high: 1, demand.units.high: 1}
    mixed: {}
    large: {demand.lines.low: 2, demand.units.low: 2}
  stations_x_robots:   # pick stations, and robots for each
    1x2: {floor: {pick_stations: 1, replenishment_stations: 1}, fleet.robots: 2}
    1x3: {floor: {pick_stations: 1, replenishment_stations: 1}, fleet.robots: 3}
    1x4: {floor: {pick_stations: 1, replenishment_stations: 1}, fleet.robots: 4}
    1x5: {floor: {pick_stations: 1, replenishment_stations: 1}, fleet.robots: 5}
    1x6: {floor: {pick_stations: 1, replenishment_stations: 1}, fleet.robots: 6}
    2x2: {floor: {pick_stations: 2, replenishment_stations: 2}, fleet.robots: 4}
    2x3: {floor: {pick_stations: 2, replenishment_stations: 2}, fleet.robots: 6}
    2x4: {floor: {pick_stations: 2, replenishment_stations: 2}, fleet.robots: 8}
    2x5: {floor: {pick_stations: 2, replenishment_stations: 2}, fleet.robots: 10}
    2x6: {floor: {pick_stations: 2, replenishment_stations: 2}, fleet.robots: 12}
    3x2: {floor: {pick_stations: 3, replenishment_stations: 3}, fleet.robots: 6}
    3x3: {floor: {pick_stations: 3, replenishment_stations: 3}, fleet.robots: 9}
    3x4: {floor: {pick_stations: 3, replenishment_stations: 3}, fleet.robots: 12}
    3x5: {floor: {pick_stations: 3, replenishment_stations: 3}, fleet.robots: 15}
    3x6: {floor: {pick_stations: 3, replenishment_stations: 3}, fleet.robots: 18}
    4x2: {floor: {pick_stations: 4, replenishment_stations: 4}, fleet.robots: 8}
    4x3: {floor: {pick_stations: 4, replenishment_stations: 4}, fleet.robots: 12}
    4x4: {floor: {pick_stations: 4, replenishment_stations: 4}, fleet.robots: 16}
    4x5: {floor: {pick_stations: 4, replenishment_stations: 4}, fleet.robots: 20}
    4x6: {floor: {pick_stations: 4, replenishment_stations: 4}, fleet.robots: 24}
    5x2: {floor: {pick_stations: 5, replenishment_stations: 5}, fleet.robots: 10}
    5x3: {floor: {pick_stations: 5, replenishment_stations: 5}, fleet.robots: 15}
    5x4: {floor: {pick_stations: 5, replenishment_stations: 5}, fleet.robots: 20}
    5x5: {floor: {pick_stations: 5, replenishment_stations: 5}, fleet.robots: 25}
    5x6: {floor: {pick_stations: 5, replenishment_stations: 5}, fleet.robots: 30}
    6x2: {floor: {pick_stations: 6, replenishment_stations: 6}, fleet.robots: 12}
    6x3: {floor: {pick_stations: 6, replenishment_stations: 6}, fleet.robots: 18}
    6x4: {floor: {pick_stations: 6, replenishment_stations: 6}, fleet.robots: 24}
    6x5: {floor: {pick_stations: 6, replenishment_stations: 6}, fleet.robots: 30}
    6x6: {floor: {pick_stations: 6, replenishment_stations: 6}, fleet.robots: 36}

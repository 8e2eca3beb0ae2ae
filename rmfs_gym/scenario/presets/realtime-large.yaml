# Ten times the locations, stations, robots and SKUs of realtime-lean.
extends: realtime-lean
floor: {block_columns: 26, block_rows: 65, pick_stations: 20, replenishment_stations: 20}
fleet: {robots: 50, replenishment_robots: 10}
stock: {pods: 11490}
demand: {skus: 10000}

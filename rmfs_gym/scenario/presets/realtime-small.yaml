# 81 pods, one pick station and 2 picking robots over 5 h, for quick experiments.
extends: realtime-lean
warmup_h: 1
measured_h: 4
floor: {block_columns: 4, block_rows: 3, hall_m: 2, pick_stations: 1, replenishment_stations: 1}
fleet: {robots: 3}
picking: {order_slots: 4, backlog: 40}
stock: {pods: 81}
demand: {skus: 200}

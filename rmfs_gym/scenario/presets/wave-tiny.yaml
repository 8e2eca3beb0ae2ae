# Silva et al.'s tiny floor: 13 pods, 2 stations, 20 waves of 5 orders.
kind: wave
floor: {aisles: 2, cross_aisles: 1, block_rows: 2, stations: 2}
picking: {wave_orders: 5, station_orders: 3}
stock: {pods: 13, pod_skus: 3}
demand: {skus: 10}

# Silva et al.'s large floor: 428 pods, 4 stations, 20 waves of 50 orders.
kind: wave
floor: {aisles: 9, cross_aisles: 6, stations: 4}
picking: {wave_orders: 50, station_orders: 15}
stock: {pods: 428, pod_skus: 10}
demand: {skus: 500}

# Silva et al.'s small floor: 61 pods, 2 stations, 20 waves of 10 orders.
kind: wave
floor: {aisles: 3, cross_aisles: 2, stations: 2}
picking: {wave_orders: 10, station_orders: 6}
stock: {pods: 61, pod_skus: 5}
demand: {skus: 40}

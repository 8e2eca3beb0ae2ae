# Valle and Beasley's problem as waves: stock by the unit, and 5 stations that each take exactly
# 10 orders out of 100. Train on it with: python train.py --scenario THIS_FILE --reward visits
extends: wave-medium
floor.stations: 5
picking: {wave_orders: 50, station_orders: 10, backlog: 100, keep_backlog_full: true, balance_lines: null}
stock: {pods: 100, pod_skus: 25, units: [1, 4]}
demand: {skus: 300, units: {high: 2, sigma: 0.5}, popularity: {skew: 33}}

version: 1
extends: realtime-small
warmup_h: 0
measured_h: 2
demand: {skus: 100, arrivals: {kind: poisson, orders_per_hour: 60}}

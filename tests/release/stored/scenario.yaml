version: 1
extends: realtime-small
warmup_h: 0
measured_h: 0.5
layout: floor.txt
demand: {orders: orders.csv}

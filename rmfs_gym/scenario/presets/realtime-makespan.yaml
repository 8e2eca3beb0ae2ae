# realtime-lean with 1,000 orders waiting from the start. The episode ends when all are done.
extends: realtime-lean
measured_h: 24
demand: {total_orders: 1000}

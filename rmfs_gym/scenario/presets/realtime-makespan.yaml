# realtime-lean with 1,000 orders that are there from the start. It ends when all are done.
extends: realtime-lean
measured_h: 24
demand: {total_orders: 1000}

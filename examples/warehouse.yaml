# The shop of docs/your-warehouse.md. Paths count from this file.
extends: realtime-small
layout: floor.txt
demand: {orders: orders.csv, replay: true}

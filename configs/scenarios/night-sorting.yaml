# The Long floor of the thesis's chapter 6. Robots sort pods while the stations pause at night.
warmup_h: 6
measured_h: 160
floor:
  {block_columns: 23, block_rows: 9, hall_m: 2, buffer_m: 2, pick_stations: 4, replenishment_stations: 4}
fleet: {robots: 16}
picking: {order_slots: 12, backlog: 2000, pick_s: 3, handle_s: 10}
stock: {pods: 1407, initial_fill: 0.75, redraw_sold_out: true}
replenishment: {kind: daily, delivery_h: 16, stop_above: 0.75, put_s: 2}
shifts: {pause_h: [22, 6], evening_orders: 6000}
repositioning: {idle_robots: in-pause}

# The first phase of Merschformann's rule study: 8 robots, 48 h measured from time zero.
warmup_h: 0
measured_h: 48
stock: {redraw_sold_out: true, pause_orders_below: 0.1}

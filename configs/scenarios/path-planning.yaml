# The study of path planners in Merschformann's thesis. Section 3.5.1 states 100 SKUs, constant
# backlogs, and a stock that does not run out. The rest is from the study's public settings, except
# for the lots: those of one unit would let the stock run out, so they have 4 to 12 as in chapter 4.
extends: realtime-study
measured_h: 24
picking: {backlog: 100, pod_change_s: 0}   # Traffic itself takes the time between two pods.
stock: {pod_slots: 50, pod_skus: 100, unit_slots: [1, 1], initial_fill: 0.6, resume_orders_above: 0.3}
replenishment: {lot_units: [4, 12], backlog: 100, start_below: 0.7, stop_above: 0.9}
demand:
  skus: 100
  lines: {high: 1}
  units: {high: 1}

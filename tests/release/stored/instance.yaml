version: 1
orders:
  A1: {mug: 2, pen: 1}
  A2: {pen: 3}
  A3: {lamp: 1, bulb: 2}
  A4: [mug, bulb]          # a list means one unit of each
  A5: {lamp: 1}
required: [A3]             # optional: orders that must be among those picked
pods:
  P1: {mug: 3, bulb: 1}
  P2: {pen: 4, lamp: 1}
  P3: {lamp: 2, bulb: 4}
  P4: {mug: 1, pen: 1}
# Optional, for the energy objective. The keys are those of a wave scenario.
floor: {aisles: 2, cross_aisles: 1, block_rows: 2}
locations: {P1: 3, P2: 0, P3: 14, P4: 7}

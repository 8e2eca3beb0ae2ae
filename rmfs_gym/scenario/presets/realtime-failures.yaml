# A bad day in realtime-lean: robots fail, pick times vary, and pickers take breaks.
# All rates and times here are assumptions. The failures are far more frequent than on a usual day.
extends: realtime-lean
fleet: {mtbf_h: 3, repair_min: 20}
picking: {variation: 0.4}
shifts: {breaks: [[9, 9.25], [12, 12.5], [15, 15.25], [19, 19.5]]}

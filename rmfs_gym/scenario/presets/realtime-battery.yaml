# realtime-lean with batteries and one charger.
# A warm-up of one day lets the battery charges settle at the level that the policy maintains.
extends: realtime-lean
warmup_h: 24
measured_h: 24
battery: {chargers: 1}

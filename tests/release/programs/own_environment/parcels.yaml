kind: parcels
rounds: 40

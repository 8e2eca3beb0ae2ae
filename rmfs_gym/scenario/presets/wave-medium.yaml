# Silva et al.'s medium floor: 170 pods, 3 stations, 20 waves of 25 orders.
kind: wave

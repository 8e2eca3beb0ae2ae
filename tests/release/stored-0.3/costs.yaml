# AN ILLUSTRATION. These figures are made up, and are no quotes. Put your own in their place.
# Every key but the currency is required. Write 0 for a cost that you do not have.
version: 1
currency: EUR

# Paid once
robot: 25000
pod: 250
pick_station: 30000
replenishment_station: 20000
charger: 4000
installation: 150000          # software, floor markers, fences and commissioning

# Paid every year
floor_m2_year: 60             # the rent of a square metre
labour_hour: 22               # one worker at one station
energy_kwh: 0.25
upkeep_share: 6%              # of the price of robots, pods, stations and chargers

# What the system is compared with
manual_cost_per_order: 1.10   # today's picking and replenishment, with the floor that they take
working_days: 300
life_years: 8                 # the investment is written off over this time

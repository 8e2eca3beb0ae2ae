"""Collision-free routes. A robot drives only legs whose waypoints it has reserved.

A leg is a straight drive from rest to rest. A hold is a robot's reservation of a waypoint for a
span of time, and all holds are in one table. Every reserved route ends where its robot may stay
indefinitely.

`reserved` plans a whole trip at once, to a location or a place in a station's lane, where the robot
cuts nobody off. A robot can therefore always wait until all others are through, and then drive.
That is why `reserved` has no deadlock.

The `planners`, from Merschformann's thesis, are called at regular ticks, and so are called ticking
planners. They only propose legs, which `execution` then reserves one by one, and so a robot may
come to a stop anywhere. `gridlock` frees the robots that then get no further.
"""

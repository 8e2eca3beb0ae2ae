"""Collision-free routes. Robots drive only legs whose waypoints they hold in one table.

Every route in it ends where its robot may stay for good. `reserved` plans a whole trip at once, to
a location or a place in a station's lane, where the robot cuts nobody off. A robot can therefore
always wait until all others are through, and then drive. That is why it has no deadlock.

The `planners`, from Merschformann's thesis, are called at each tick. They only propose legs, which
`execution` then holds one by one, and so a robot may come to a stop anywhere. `gridlock` frees the
robots that then get no further.
"""

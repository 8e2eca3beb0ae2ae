"""Collision-free routes: each robot plans around the waypoints that the others have reserved.

Every route ends where its robot may stay for good without cutting anyone off: on a location, or
at a place in a station's lane. A robot can therefore always wait until all others have finished
their routes, and then drive its own. That is why there is no deadlock.

A simulation needs `find_route`, which is all that a planner has to provide, and the table.
"""

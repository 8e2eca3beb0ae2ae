"""Find how many pick stations, robots and chargers a demand needs to keep its orders on time."""

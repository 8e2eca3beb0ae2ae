"""For each kind of decision, the options that it has."""

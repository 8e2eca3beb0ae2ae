"""Play policies on the same seeds, and compare them."""

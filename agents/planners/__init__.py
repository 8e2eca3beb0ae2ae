"""Methods that plan a whole wave: the papers' models on HiGHS, and our own search."""

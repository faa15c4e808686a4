"""Many simulations, each stored as it ends, so that a sweep can stop and resume."""

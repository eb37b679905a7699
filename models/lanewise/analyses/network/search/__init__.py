"""Find a cheap plan, and prove how far from the best it can be."""

"""The fleet of guided vehicles that a shuttle between two stations needs."""

"""The parts that every page is composed from."""

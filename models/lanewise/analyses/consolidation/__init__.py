"""The wait for a truck, and the reorder levels that follow from it."""

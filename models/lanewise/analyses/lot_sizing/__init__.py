"""Batches and holding rates by discounted cash, when returns are remanufactured."""

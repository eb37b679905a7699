"""Finds and proves the best service times far sooner than the plain model."""

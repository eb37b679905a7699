"""Distances and places."""

"""Where should online orders be picked?"""

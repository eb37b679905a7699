"""Network planning: which sites to open, and who serves whom."""

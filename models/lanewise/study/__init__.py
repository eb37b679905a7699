"""Studies: the work on every page, its scenarios, and the file that holds them."""

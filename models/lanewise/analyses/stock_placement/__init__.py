"""Where in a network to hold safety stock, and what time each stage promises."""

"""Design a whole supply chain: echelons, products, modes and periods."""

"""Rate cards as carriers lay them out."""

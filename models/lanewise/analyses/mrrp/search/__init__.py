"""What makes the period plan of a long list quick."""

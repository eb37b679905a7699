"""What shortens internal transport most: foresight, a rule, a vehicle or a second load."""

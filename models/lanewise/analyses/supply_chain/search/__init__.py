"""What makes the model solvable at hundreds of thousands of flows."""

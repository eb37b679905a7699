"""The theme, and the building blocks of charts and maps."""

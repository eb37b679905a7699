"""From the bytes of a planner's files to checked tables and settings."""

"""Running an analysis: deadlines, progress, stopping and worker processes."""

"""One folder per question: `declaration.py`, `run.py`, `figures.py` and its own model."""

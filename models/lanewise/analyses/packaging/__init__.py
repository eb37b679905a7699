"""Refillable or one-way: cost, impact and carbon of packs, carriers and channels."""

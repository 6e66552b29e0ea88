"""Derives the world model's tables from their public sources: `python -m tools.world_tables`."""

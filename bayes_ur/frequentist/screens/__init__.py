"""Checks of a series for what misleads the methods."""

"""Null laws of the statistics, and their simulated tables."""

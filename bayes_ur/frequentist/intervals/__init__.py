"""Confidence intervals, a file for each family of methods."""

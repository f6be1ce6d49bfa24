"""Dates: parsing them, their spacing, and their labels."""

"""Persistence that changes at dates that nobody knows: the robust model with a path for ρ."""

"""Numba kernels and the cached route to nutpie. Only this folder knows positions in a vector."""

"""Breaks at unknown dates: their prior, the collapsed sampler that moves them, and what its draws say."""

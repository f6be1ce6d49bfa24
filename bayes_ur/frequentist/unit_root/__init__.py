"""Unit root tests, a file for each."""

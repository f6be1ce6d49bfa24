"""The cells of a file, and what one cell can be: a number, a mark of no value, or a name."""

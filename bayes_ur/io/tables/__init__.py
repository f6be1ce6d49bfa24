"""Finding the dates, the names and the series in a grid of cells."""

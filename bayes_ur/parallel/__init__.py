"""Local workers and Dask, for whoever has many jobs."""

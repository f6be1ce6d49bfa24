"""Running many jobs on local worker processes or on a Dask cluster."""

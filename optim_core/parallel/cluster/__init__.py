"""Work on a Dask cluster: batches of runs, one run's evaluations, or its islands."""

"""What numba code shares: compiling and its cache, vector lanes, threads."""

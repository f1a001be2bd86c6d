"""Charts on a time axis, painted directly so that only what is visible costs anything."""

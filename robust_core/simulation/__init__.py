"""Simulated executions of a plan: sampled overruns, and the kernels that pass them on."""

"""Simulated annealing on the simulated cost itself, over hand-offs and, if allowed, starts.

`board` holds a plan in arrays. `journal` changes its flows and starts and can undo that, `pricing`
simulates what a change reaches, `moves` proposes changes, and `chain` runs them.
"""

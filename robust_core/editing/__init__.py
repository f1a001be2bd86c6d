"""A planner's edits, each from a plan to a new plan that keeps as much of the old as it can.

Only `gauge`, `kernels` and `settling` load the compiler, and the others import them on first use.
"""

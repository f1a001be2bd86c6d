"""A planner's edits, each from a plan to a new plan that keeps as much of the old as it can."""

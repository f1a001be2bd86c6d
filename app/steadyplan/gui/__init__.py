"""The window. One document owns the plan; views read it, and every change is an undo step."""

"""Searches over whole plans: the most stable one for a due date, and what a change is worth."""

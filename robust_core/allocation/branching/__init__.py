"""Leus and Herroelen's branch and bound: `problems` states PE and PTF, `tree` searches."""

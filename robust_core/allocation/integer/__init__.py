"""Deblaere et al.'s integer models: `models` states them, `programme` writes them in PuLP."""

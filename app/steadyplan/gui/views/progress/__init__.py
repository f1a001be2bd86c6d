"""The Progress tab, and the actions of the Progress menu."""

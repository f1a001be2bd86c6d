"""The Check panel."""

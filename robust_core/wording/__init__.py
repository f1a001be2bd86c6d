"""Periods as dates and days, units as people, figures as text; and back."""

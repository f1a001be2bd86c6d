"""The theme, controls and tables that the views are put together from."""

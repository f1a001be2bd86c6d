"""The manual, which ships with the application for its Help menu."""

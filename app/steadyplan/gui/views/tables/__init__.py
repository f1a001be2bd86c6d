"""Activities and resources as tables that can be typed and pasted into."""

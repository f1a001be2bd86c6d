"""The side panel on the selected activity, or on the project."""

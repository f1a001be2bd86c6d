"""The open plan, its history, jobs and figures. Nothing here is a widget."""

"""The Steadyplan application: command line and window."""

"""The Playback tab."""

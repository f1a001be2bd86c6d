"""The Optimize panel."""

"""The Register tab: named risks, which of them to fight, and ranges of durations."""

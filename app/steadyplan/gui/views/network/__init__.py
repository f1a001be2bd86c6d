"""The flow network: who hands how many units to whom."""

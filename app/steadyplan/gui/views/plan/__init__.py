"""The Plan tab: the table beside the Gantt, above the resource profile."""

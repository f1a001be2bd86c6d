"""The files of scheduling programs: MS Project and Primavera."""

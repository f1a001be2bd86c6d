"""What a plan is worth: its stability and its risk."""

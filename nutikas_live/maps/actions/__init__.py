"""One function for each thing that a user or a tracker does."""

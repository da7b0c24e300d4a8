"""One function for each thing that an organiser or a radio does. Each is a transaction."""

"""A contest's own map, and GPS on it: tracks, live positions and punching."""

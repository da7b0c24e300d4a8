"""Pages for importing, printing and exporting."""

"""Pages for importing and exporting."""

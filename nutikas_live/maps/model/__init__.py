"""Maps, fixes and tracks."""

"""From a track to its visits and its drawing: pure functions, with no I/O and no clock."""

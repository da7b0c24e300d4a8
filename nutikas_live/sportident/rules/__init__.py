"""From the bytes of a card to its visits: pure functions, with no I/O and no clock."""

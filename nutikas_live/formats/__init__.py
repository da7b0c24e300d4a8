"""Opening a user's file, and writing one: tables, XML, dates and grids, and the child process that does it."""

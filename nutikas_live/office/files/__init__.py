"""Files of checkpoints, of entries and of results. They are read and written in the child process."""

"""Files of maps and of tracks. They are read in the child process."""

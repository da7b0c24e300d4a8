"""Running a process: serving, the relay, health and metrics."""

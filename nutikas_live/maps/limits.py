"""The limits of maps and tracks. docs/maps.md lists them."""

MAX_MAP_BYTES = 128 * 1024 * 1024
MAX_MAP_PIXELS = 150_000_000
# Two days at a fix a second are 172,800 fixes, and about 50 MiB as GPX with a heart rate.
MAX_TRACK_BYTES = 64 * 1024 * 1024
MAX_FIXES_OF_A_TRACK = 250_000
MAX_TRACK_FILES_OF_A_MEMBER = 10
MAX_FIXES_IN_A_BATCH = 1_000
# So that sending and deleting in a loop cannot bury a team's audit trail.
MAX_NOTED_DELETIONS_OF_A_TEAM = 50

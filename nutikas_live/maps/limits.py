"""The limits of maps and tracks. docs/maps.md lists them."""

MAX_MAP_BYTES = 128 * 1024 * 1024
MAX_MAP_PIXELS = 150_000_000
# Two days at a fix a second are 172,800 fixes, and about 50 MiB as GPX with a heart rate.
MAX_TRACK_BYTES = 64 * 1024 * 1024
MAX_FIXES_OF_A_TRACK = 250_000
MAX_TRACK_FILES_OF_A_MEMBER = 10
MAX_FIXES_OF_A_MEMBER = 500_000
# Anyone with its slip can become more guests of a team. Five members make 864,000 fixes in two days. Its members'
# files, its organisers' files and its live positions may each have this many.
MAX_FIXES_OF_A_TEAM = 1_000_000
MAX_TRACK_FILES_OF_A_TEAM = 100
MAX_VISITS_OF_A_FILE = 500
# How much of a team's tracks a page works on. Three members' whole day is not thinned for the console.
MAX_TRACKS_IN_USE = 12
MAX_FIXES_FOR_THE_CONSOLE = 260_000
MAX_FIXES_FOR_THE_PUBLIC = 36_000
MAX_FIXES_IN_A_BATCH = 1_000
# So that sending and deleting in a loop cannot bury a team's audit trail.
MAX_NOTED_DELETIONS_OF_A_TEAM = 50

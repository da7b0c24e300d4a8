"""The limits that docs/challenges.md lists."""

MAX_GOALS = 5000
MAX_GOAL_POINTS = 10**9
MAX_TIERS = 50
MAX_SOURCES = 100
MAX_CALLSIGN = 32
MAX_BADGES = 100
# A challenge with the most goals is larger than other requests may be.
MAX_CHALLENGE_BYTES = 1024 * 1024
MAX_IMAGE_BYTES = 1024 * 1024
# Leaves room for the other fields of the form.
MAX_FORM_BYTES = MAX_IMAGE_BYTES + 64 * 1024
# The longest page of the leaderboard, and of the list of challenges.
MAX_PAGE = 1000
MAX_LISTED = 100

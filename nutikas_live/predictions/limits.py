"""The limits that docs/predictions.md lists."""

MAX_MATCHES = 10_000
MAX_DUELS = 200
MAX_MEMBERS = 5_000
MAX_INVITES = 500
MAX_REASON = 500
# Members times results in one verbose leaderboard. Each entry is about 130 bytes.
MAX_BREAKDOWN_ENTRIES = 400_000

TOKEN_SECONDS = 4 * 3600
WRONG_CODES = 10
WRONG_CODE_SECONDS = 30

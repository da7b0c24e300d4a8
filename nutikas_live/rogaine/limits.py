"""Rogaine's limits. docs/settings.md lists them."""

MAX_TEAMS = 10_000
MAX_CHECKPOINTS = 2_000
MAX_CLASSES = 200
MAX_SCANS_OF_A_TEAM = 2_000
MAX_SCANS_IN_A_BATCH = 500
MAX_SCANS_IN_A_FILE = 5_000
# Enough for a teacher who enters a whole school. NUTIKAS_RATE_LIMITS=off lifts it.
MAX_TEAMS_OF_AN_ACCOUNT = 200
# The same setting lifts these two, on the teams of a contest that are entered without an account.
MAX_TEAMS_OF_A_GUEST = 5
MAX_TEAMS_OF_ALL_GUESTS = 500
MAX_GUESTS_OF_A_TEAM = 100
# A guest who comes back with the slip is signed in once more. Only so many of the latest sign-ins keep working.
PHONES_OF_A_GUEST = 20
MAX_PEOPLE_OF_A_TEAM = 50
# The longest list of names that a client may write. One person's name may be all of it.
MAX_MEMBER_NAMES = MAX_PERSON_NAME = 255
# All of a team's names together. Every spectator is sent them.
MAX_NAMES_OF_A_TEAM = 2_000
# Each leaves an entry in the audit trail, and a guest costs a stranger nothing.
MAX_OWN_CHANGES_OF_PEOPLE = 50
MAX_TERMS = 10_000
MAX_NOTE = 2_000
MAX_AGE = 150
MAX_CATEGORIES_OF_A_TEAM = 20
MAX_CARDS_OF_A_TEAM = 20
HIGHEST_CARD_NUMBER = 2**24 - 1
MAX_LATE_STEPS = 20
MAX_SETS = 50
MAX_CODES_IN_A_LIST = 200
# A team's unknown texts are kept in case they become checkpoints. Its organiser is shown only the latest.
UNKNOWN_TEXTS_KEPT = 200
UNKNOWN_TEXTS_SHOWN = 20
# A contest that is deleted in the console can be brought back for this long.
TRASH_DAYS = 30
MAX_PEOPLE_FOUND = 200
# If a person is erased within so many days of the close, their account can still send the scans that wait on its phone.
FORMER_SENDER_DAYS = 7
# After a restore, the list of contests says for this long that erasures may have been undone.
RESTORE_NOTICE_DAYS = 14
# A race counts as being on for this long after a scan. Until then a large database is not rebuilt.
QUIET_SECONDS = 15 * 60
# A snapshot holds this many of the latest markings.
RECENT_MARKINGS = 50

GPS_RADIUS = 25
MIN_GPS_RADIUS = 5
MAX_GPS_RADIUS = 100
MAX_TRACKING_DELAY = 24 * 3600

# A team may send this many unknown QR texts at once, and then one in every so many seconds.
UNKNOWN_TEXTS = 25
UNKNOWN_TEXT_SECONDS = 6
# The same for one account in all its teams. It is more, so that one team's misprint does not slow a teacher's others.
UNKNOWN_TEXTS_OF_A_SENDER = 50
WRONG_JOIN_CODES = 8
WRONG_JOIN_CODE_SECONDS = 30
# Those who have no account are counted by their address, which a whole start area may share.
WRONG_JOIN_CODES_OF_AN_ADDRESS = 20
WRONG_JOIN_CODE_SECONDS_OF_AN_ADDRESS = 5
GUEST_ENTRIES_OF_AN_ADDRESS = 50
GUEST_ENTRY_SECONDS = 60

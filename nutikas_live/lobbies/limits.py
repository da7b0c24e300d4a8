"""What a lobby allows. docs/lobbies.md lists these."""

DEFAULT_PLACES = 10
MAX_PLACES = 200
# Counts those who have left too, so that joining and leaving cannot fill the disk.
MAX_JOINS = 2000
MAX_DURATION = 7 * 86400
MAX_MESSAGE_LENGTH = 2000
MAX_MESSAGES_OF_A_PARTICIPANT = 500
# After this a token only sends the scans that wait on its phone.
TOKEN_SECONDS_AFTER_END = 86400
# Of one lobby. They are so few among the numbers that a mistyped one is hardly ever another browser's.
KEPT_CLAIMS, CLAIM_DIGITS = 500, 6

MESSAGE_BURST, MESSAGE_SECONDS = 10, 6
# A whole class types the code behind one address, and some of them will get it wrong.
WRONG_CODE_BURST, WRONG_CODE_SECONDS = 20, 5

CREATE TABLE lobbies (
    id               TEXT PRIMARY KEY,
    instructor_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    code             TEXT NOT NULL UNIQUE,
    max_participants INTEGER NOT NULL,
    duration         INTEGER,
    class_id         TEXT,  -- outlives its class, so that a start can tell that the race is gone
    created_at       INTEGER NOT NULL,
    started_at       INTEGER,
    ended_at         INTEGER,
    ended_by         TEXT CHECK (ended_by IN ('instructor', 'system')),
    revision         INTEGER NOT NULL
) STRICT;
CREATE INDEX lobbies_by_instructor ON lobbies (instructor_id);
CREATE INDEX lobbies_by_deadline ON lobbies (started_at + duration) WHERE ended_at IS NULL;

CREATE TABLE lobby_participants (
    id            TEXT PRIMARY KEY,
    lobby_id      TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    name          TEXT NOT NULL,
    name_key      TEXT NOT NULL,     -- the name without its case and padding
    token_hash    TEXT NOT NULL UNIQUE,
    joined_at     INTEGER NOT NULL,
    is_ready      INTEGER NOT NULL,
    left_at       INTEGER,
    team_id       TEXT REFERENCES teams ON DELETE SET NULL,
    user_team_id  TEXT REFERENCES user_teams ON DELETE SET NULL,
    was_stopped   INTEGER NOT NULL,  -- the lobby's end stopped their clock, so nobody has seen them finish
    checked_in_at INTEGER
) STRICT;
CREATE INDEX lobby_participants_by_lobby ON lobby_participants (lobby_id);
CREATE UNIQUE INDEX lobby_names ON lobby_participants (lobby_id, name_key) WHERE left_at IS NULL;
CREATE INDEX lobby_participants_by_team ON lobby_participants (team_id);
CREATE INDEX lobby_participants_by_user_team ON lobby_participants (user_team_id);

CREATE TABLE lobby_messages (
    id             TEXT PRIMARY KEY,
    lobby_id       TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    participant_id TEXT NOT NULL REFERENCES lobby_participants ON DELETE CASCADE,
    content        TEXT NOT NULL,
    created_at     INTEGER NOT NULL
) STRICT;
CREATE INDEX lobby_messages_by_lobby ON lobby_messages (lobby_id);
CREATE INDEX lobby_messages_by_participant ON lobby_messages (participant_id);

-- The latest events of each lobby, as they are sent.
CREATE TABLE lobby_events (
    lobby_id TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    revision INTEGER NOT NULL,
    payload  BLOB NOT NULL,
    last_for TEXT,  -- the participant whose sockets close after it
    PRIMARY KEY (lobby_id, revision)
) STRICT;

CREATE TABLE challenges (
    id                 TEXT PRIMARY KEY,
    name               TEXT NOT NULL,
    description        TEXT NOT NULL,
    author             TEXT,
    category           TEXT NOT NULL,
    type               TEXT NOT NULL,
    enabled            INTEGER NOT NULL,
    ends_at            INTEGER,           -- from the configuration, for filtering
    created_at         INTEGER NOT NULL,
    updated_at         INTEGER NOT NULL,
    changed_at         INTEGER NOT NULL,  -- the leaderboard's last change
    version            INTEGER NOT NULL,
    ended_at           INTEGER,           -- set together with its snapshot
    participants       INTEGER NOT NULL,
    revision           INTEGER NOT NULL,
    top_revision       INTEGER NOT NULL,  -- the last change that the live channel shows
    structure_revision INTEGER NOT NULL,  -- the last change that only a snapshot frame can tell
    configuration_json TEXT NOT NULL      -- as it was sent
) STRICT;

CREATE TABLE challenge_sources (
    contest_id   TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    PRIMARY KEY (contest_id, challenge_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE challenge_participants (
    id           TEXT PRIMARY KEY,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    callsign     TEXT NOT NULL,
    callsign_key TEXT NOT NULL,
    user_id      TEXT REFERENCES users ON DELETE CASCADE,
    joined_at    INTEGER NOT NULL,
    place        BLOB NOT NULL,     -- sorts in the leaderboard's order: see challenges/ranks.py
    goals_json   TEXT NOT NULL,
    value        REAL NOT NULL,
    score        REAL NOT NULL,
    completed_at INTEGER,
    qso_count    INTEGER NOT NULL,
    last_qso_at  INTEGER,
    stale        INTEGER NOT NULL,  -- has to be worked out again from the source contests
    UNIQUE (callsign_key, challenge_id),
    UNIQUE (challenge_id, place)
) STRICT;
CREATE UNIQUE INDEX challenge_participants_by_user ON challenge_participants (user_id, challenge_id)
WHERE user_id IS NOT NULL;
CREATE INDEX stale_challenge_participants ON challenge_participants (challenge_id) WHERE stale;

-- The leaderboard cut into runs of neighbours. Each holds the places from its own up to the next block's.
CREATE TABLE challenge_blocks (
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    place        BLOB NOT NULL,
    size         INTEGER NOT NULL,
    PRIMARY KEY (challenge_id, place)
) STRICT, WITHOUT ROWID;

-- Triggers keep the counts, because a participant also goes when their account is deleted.
CREATE TRIGGER challenge_participant_joins AFTER INSERT ON challenge_participants
BEGIN
    UPDATE challenges SET participants = participants + 1 WHERE id = NEW.challenge_id;
    UPDATE challenge_blocks SET size = size + 1 WHERE challenge_id = NEW.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = NEW.challenge_id AND place <= NEW.place);
END;

CREATE TRIGGER challenge_participant_moves AFTER UPDATE OF place ON challenge_participants
WHEN OLD.place != NEW.place
BEGIN
    UPDATE challenge_blocks SET size = size - 1 WHERE challenge_id = OLD.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = OLD.challenge_id AND place <= OLD.place);
    UPDATE challenge_blocks SET size = size + 1 WHERE challenge_id = NEW.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = NEW.challenge_id AND place <= NEW.place);
END;

CREATE TRIGGER challenge_participant_leaves AFTER DELETE ON challenge_participants
BEGIN
    UPDATE challenges SET participants = participants - 1, revision = revision + 1, top_revision = revision + 1
    WHERE id = OLD.challenge_id;
    UPDATE challenge_blocks SET size = size - 1 WHERE challenge_id = OLD.challenge_id AND place =
        (SELECT max(place) FROM challenge_blocks WHERE challenge_id = OLD.challenge_id AND place <= OLD.place);
END;

-- Who is in a team is no part of a contest's revision, so these note whose progress it may have changed.
CREATE TRIGGER challenge_member_added AFTER INSERT ON user_teams
BEGIN
    UPDATE challenge_participants SET stale = 1 WHERE user_id = NEW.user_id;
END;

CREATE TRIGGER challenge_member_changed AFTER UPDATE ON user_teams
BEGIN
    UPDATE challenge_participants SET stale = 1 WHERE user_id = OLD.user_id OR user_id = NEW.user_id;
END;

CREATE TRIGGER challenge_member_removed AFTER DELETE ON user_teams
BEGIN
    UPDATE challenge_participants SET stale = 1 WHERE user_id = OLD.user_id;
END;

CREATE TABLE challenge_tokens (
    hash         TEXT PRIMARY KEY,
    callsign_key TEXT NOT NULL,
    device_name  TEXT,
    created_at   INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX challenge_tokens_by_callsign ON challenge_tokens (callsign_key);

-- What a token may act for. Sharing a callsign grants nothing.
CREATE TABLE challenge_grants (
    token_hash     TEXT NOT NULL REFERENCES challenge_tokens ON DELETE CASCADE,
    participant_id TEXT NOT NULL REFERENCES challenge_participants ON DELETE CASCADE,
    PRIMARY KEY (token_hash, participant_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX challenge_grants_by_participant ON challenge_grants (participant_id);

CREATE TABLE challenge_invites (
    token        TEXT PRIMARY KEY,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    max_uses     INTEGER,
    expires_at   INTEGER,
    uses         INTEGER NOT NULL
) STRICT;
CREATE INDEX challenge_invites_by_challenge ON challenge_invites (challenge_id);

CREATE TABLE challenge_badges (
    id           TEXT PRIMARY KEY,
    challenge_id TEXT NOT NULL REFERENCES challenges ON DELETE CASCADE,
    name         TEXT NOT NULL,
    tier_id      TEXT
) STRICT;
CREATE INDEX challenge_badges_by_challenge ON challenge_badges (challenge_id);

CREATE TABLE challenge_images (
    badge_id     TEXT PRIMARY KEY REFERENCES challenge_badges ON DELETE CASCADE,
    content_type TEXT NOT NULL,
    content      BLOB NOT NULL
) STRICT;

CREATE TABLE challenge_awards (
    participant_id TEXT NOT NULL REFERENCES challenge_participants ON DELETE CASCADE,
    badge_id       TEXT NOT NULL REFERENCES challenge_badges ON DELETE CASCADE,
    awarded_at     INTEGER NOT NULL,
    told           INTEGER NOT NULL DEFAULT 0,  -- it has been among a report's newBadges
    PRIMARY KEY (participant_id, badge_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX challenge_awards_by_badge ON challenge_awards (badge_id);

CREATE TABLE challenge_snapshots (
    challenge_id TEXT PRIMARY KEY REFERENCES challenges ON DELETE CASCADE,
    json         BLOB NOT NULL
) STRICT;

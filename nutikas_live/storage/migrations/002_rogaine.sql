-- Every change raises its contest's revision and stamps the rows that it touched,
-- so "what changed since N" is one indexed query.

CREATE TABLE contests (
    id                 TEXT PRIMARY KEY,
    organisation_id    TEXT NOT NULL REFERENCES organisations,
    name               TEXT NOT NULL,
    visible_from       INTEGER NOT NULL,
    open_from          INTEGER NOT NULL,
    open_to            INTEGER NOT NULL,
    bonus_start        INTEGER,
    bonus_end          INTEGER,
    bonus_per_marking  INTEGER NOT NULL,
    time_zone          TEXT NOT NULL,
    self_registration  INTEGER NOT NULL,
    server_clock       INTEGER NOT NULL,
    reveal_at          INTEGER,
    was_revealed       INTEGER NOT NULL,  -- the QR texts were public before a later change hid them again
    freeze_at          INTEGER,           -- as the organiser set it
    freeze_from        INTEGER,           -- when it takes effect: never before it was set
    frozen_revision    INTEGER,           -- set while the frozen_* tables hold the public's copy
    frozen_closed      INTEGER NOT NULL,  -- whether the contest had closed when it froze
    revision           INTEGER NOT NULL,
    structure_revision INTEGER NOT NULL,  -- the last change that only a snapshot can tell
    header_revision    INTEGER NOT NULL,  -- the last change that the public sees even while frozen
    notice_revision    INTEGER NOT NULL   -- the last change to what waits for an organiser
) STRICT;
CREATE INDEX contests_by_organisation ON contests (organisation_id);

CREATE TABLE classes (
    id                    TEXT PRIMARY KEY,
    contest_id            TEXT NOT NULL REFERENCES contests,
    name                  TEXT NOT NULL,
    order_nr              INTEGER NOT NULL,
    duration              INTEGER NOT NULL,
    max_duration          INTEGER,
    over_duration_unit    INTEGER NOT NULL,
    over_duration_penalty INTEGER NOT NULL,
    UNIQUE (contest_id, id)
) STRICT;

CREATE TABLE checkpoints (
    id         TEXT PRIMARY KEY,
    contest_id TEXT NOT NULL REFERENCES contests,
    cpid       TEXT NOT NULL,  -- the QR text
    code       TEXT NOT NULL,
    kind       INTEGER NOT NULL CHECK (kind BETWEEN 1 AND 4),
    score      INTEGER NOT NULL,
    lat        TEXT,
    lon        TEXT,
    UNIQUE (contest_id, cpid),
    UNIQUE (contest_id, id)
) STRICT;

CREATE TABLE teams (
    id               TEXT PRIMARY KEY,
    contest_id       TEXT NOT NULL REFERENCES contests,
    class_id         TEXT NOT NULL,
    number           INTEGER NOT NULL,
    name             TEXT NOT NULL,
    member_names     TEXT NOT NULL,
    join_code        TEXT NOT NULL UNIQUE,
    created_at       INTEGER NOT NULL,
    start_dt         INTEGER,
    finish_dt        INTEGER,
    score            INTEGER NOT NULL,
    bonus            INTEGER NOT NULL,
    penalty          INTEGER NOT NULL,
    final_score      INTEGER NOT NULL,
    set_status       TEXT,
    status_reason    TEXT,
    categories_json  TEXT NOT NULL,
    revision         INTEGER NOT NULL,
    profile_revision INTEGER NOT NULL,  -- the last change to more than its totals and finish
    UNIQUE (contest_id, number),
    FOREIGN KEY (contest_id, class_id) REFERENCES classes (contest_id, id)
) STRICT;
CREATE INDEX teams_by_revision ON teams (contest_id, revision);

-- One person's place in a team: an account's, or a lobby guest's. With neither, the account was deleted.
CREATE TABLE user_teams (
    id         TEXT PRIMARY KEY,
    team_id    TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    user_id    TEXT REFERENCES users ON DELETE SET NULL,
    guest_id   TEXT,
    revoked_at INTEGER,
    UNIQUE (team_id, id),
    UNIQUE (user_id, team_id)
) STRICT;

-- The two-column foreign keys let the indexes that reads need serve deletions too.
CREATE TABLE markings (
    seq           INTEGER PRIMARY KEY,  -- the order of acceptance
    id            TEXT NOT NULL UNIQUE,
    contest_id    TEXT NOT NULL,
    team_id       TEXT NOT NULL REFERENCES teams,
    user_team_id  TEXT,
    checkpoint_id TEXT NOT NULL,
    dt            INTEGER NOT NULL,     -- the time that counts
    claimed_dt    INTEGER NOT NULL,
    received_at   INTEGER NOT NULL,
    clock_error   INTEGER,              -- how far the phone's clock was ahead; null if an organiser entered it
    lat           TEXT,
    lon           TEXT,
    score         INTEGER NOT NULL,
    marking_type  INTEGER NOT NULL,
    flags         TEXT NOT NULL,        -- separated by spaces
    revision      INTEGER NOT NULL,
    FOREIGN KEY (team_id, user_team_id) REFERENCES user_teams (team_id, id),
    FOREIGN KEY (contest_id, checkpoint_id) REFERENCES checkpoints (contest_id, id)
) STRICT;
CREATE INDEX markings_by_team ON markings (team_id);
CREATE INDEX markings_by_revision ON markings (contest_id, revision);

-- What became of each scan that came with an id of the phone's, and each team's latest unknown texts.
CREATE TABLE sent_scans (
    id            TEXT PRIMARY KEY,
    contest_id    TEXT NOT NULL,
    team_id       TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    scan_id       TEXT,
    user_team_id  TEXT,
    checkpoint_id TEXT,
    unknown_text  TEXT,
    dt            INTEGER NOT NULL,
    claimed_dt    INTEGER NOT NULL,
    received_at   INTEGER NOT NULL,
    clock_error   INTEGER,
    lat           TEXT,
    lon           TEXT,
    after_reveal  INTEGER NOT NULL,  -- received once the QR texts had been public, so it proves no visit
    outcome       TEXT NOT NULL CHECK (outcome IN ('accepted', 'held', 'rejected')),
    reason        TEXT,
    status_code   INTEGER NOT NULL,
    marking_id    TEXT,
    UNIQUE (team_id, scan_id)
) STRICT;
CREATE INDEX held_scans ON sent_scans (contest_id) WHERE outcome = 'held';

CREATE TABLE adjustments (
    id         TEXT PRIMARY KEY,
    team_id    TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    points     INTEGER NOT NULL,
    reason     TEXT NOT NULL,
    created_at INTEGER NOT NULL
) STRICT;
CREATE INDEX adjustments_by_team ON adjustments (team_id);

CREATE TABLE audit (
    seq         INTEGER PRIMARY KEY,
    id          TEXT NOT NULL,
    contest_id  TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    team_id     TEXT,
    user_id     TEXT REFERENCES users ON DELETE SET NULL,
    at          INTEGER NOT NULL,
    action      TEXT NOT NULL,
    before_json TEXT NOT NULL,
    after_json  TEXT NOT NULL,
    reason      TEXT
) STRICT;
CREATE INDEX audit_by_contest ON audit (contest_id);

CREATE TRIGGER audit_is_not_edited
BEFORE UPDATE OF seq, id, contest_id, team_id, at, action, before_json, after_json, reason ON audit
BEGIN
    SELECT RAISE(ABORT, 'the audit trail cannot be edited');
END;

CREATE TRIGGER audit_goes_only_with_its_contest BEFORE DELETE ON audit
WHEN EXISTS (SELECT 1 FROM contests WHERE id = OLD.contest_id)
BEGIN
    SELECT RAISE(ABORT, 'the audit trail cannot be edited');
END;

-- The public's copy of a frozen contest.
CREATE TABLE frozen_classes (
    id                    TEXT PRIMARY KEY,
    contest_id            TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    name                  TEXT NOT NULL,
    order_nr              INTEGER NOT NULL,
    duration              INTEGER NOT NULL,
    max_duration          INTEGER,
    over_duration_unit    INTEGER NOT NULL,
    over_duration_penalty INTEGER NOT NULL
) STRICT;

CREATE TABLE frozen_teams (
    id               TEXT PRIMARY KEY,
    contest_id       TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    class_id         TEXT NOT NULL,
    number           INTEGER NOT NULL,
    name             TEXT NOT NULL,
    member_names     TEXT NOT NULL,
    join_code        TEXT NOT NULL,
    created_at       INTEGER NOT NULL,
    start_dt         INTEGER,
    finish_dt        INTEGER,
    score            INTEGER NOT NULL,
    bonus            INTEGER NOT NULL,
    penalty          INTEGER NOT NULL,
    final_score      INTEGER NOT NULL,
    set_status       TEXT,
    status_reason    TEXT,
    categories_json  TEXT NOT NULL,
    revision         INTEGER NOT NULL,
    profile_revision INTEGER NOT NULL
) STRICT;
CREATE INDEX frozen_teams_by_revision ON frozen_teams (contest_id, revision);

CREATE TABLE frozen_markings (
    contest_id    TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    revision      INTEGER NOT NULL,
    seq           INTEGER NOT NULL,
    id            TEXT NOT NULL,
    team_id       TEXT NOT NULL,
    team_name     TEXT NOT NULL,
    dt            INTEGER NOT NULL,
    score         INTEGER NOT NULL,
    kind          INTEGER NOT NULL,
    checkpoint_id TEXT NOT NULL,
    PRIMARY KEY (contest_id, revision, seq)
) STRICT, WITHOUT ROWID;
CREATE INDEX frozen_markings_by_team ON frozen_markings (team_id);

-- Markings with the columns of frozen_markings, so that a public read only has to pick its table.
CREATE VIEW live_markings AS
SELECT m.contest_id, m.revision, m.seq, m.id, m.team_id, t.name AS team_name, m.dt, m.score, c.kind, m.checkpoint_id
FROM markings AS m
CROSS JOIN teams AS t ON t.id = m.team_id
CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id;

-- Prediction pools. Unlike the other tables, these keep times in milliseconds since 1970, UTC.

CREATE TABLE prediction_templates (
    id                 TEXT PRIMARY KEY,
    key                TEXT NOT NULL UNIQUE,
    name               TEXT NOT NULL,
    description        TEXT,
    created_at         INTEGER NOT NULL,
    updated_at         INTEGER NOT NULL,
    current_version_id TEXT
) STRICT;

CREATE TABLE prediction_versions (
    id           TEXT PRIMARY KEY,
    template_id  TEXT NOT NULL REFERENCES prediction_templates,
    number       INTEGER NOT NULL,
    created_at   INTEGER NOT NULL,
    updated_at   INTEGER NOT NULL,
    published_at INTEGER,
    UNIQUE (template_id, number)
) STRICT;

-- A version's dataJson as it was sent. It can be megabytes, so it is kept apart from the row that is read often.
CREATE TABLE prediction_documents (
    version_id TEXT PRIMARY KEY REFERENCES prediction_versions,
    json       TEXT NOT NULL
) STRICT;

-- The document's matches again, so that a pick finds its own by key.
CREATE TABLE prediction_matches (
    version_id TEXT NOT NULL REFERENCES prediction_versions,
    id         TEXT NOT NULL,
    place      INTEGER NOT NULL,
    kickoff_at INTEGER NOT NULL,
    home_name  TEXT NOT NULL,
    away_name  TEXT NOT NULL,
    caption    TEXT NOT NULL,
    json       TEXT NOT NULL,
    home_json  TEXT NOT NULL,
    away_json  TEXT NOT NULL,
    PRIMARY KEY (version_id, id)
) STRICT;

-- A published version never changes, so an instance needs no copy of it.
CREATE TABLE prediction_instances (
    id          TEXT PRIMARY KEY,
    template_id TEXT NOT NULL REFERENCES prediction_templates,
    version_id  TEXT NOT NULL REFERENCES prediction_versions,
    name        TEXT NOT NULL,
    status      TEXT NOT NULL,
    created_at  INTEGER NOT NULL,
    updated_at  INTEGER NOT NULL,
    contest_id  TEXT REFERENCES contests ON DELETE SET NULL,
    kickoff_at  INTEGER,          -- set for duels: the contest's opening, which overrides the version's
    audit_seq   INTEGER NOT NULL  -- how far the contest's audit trail has been read for reasons
) STRICT;
CREATE INDEX prediction_instances_by_contest ON prediction_instances (contest_id);

-- Pairs that an organiser has not published yet.
CREATE TABLE prediction_pairings (
    id           TEXT PRIMARY KEY,
    contest_id   TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    home_team_id TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    away_team_id TEXT NOT NULL REFERENCES teams ON DELETE CASCADE
) STRICT;
CREATE INDEX prediction_pairings_by_contest ON prediction_pairings (contest_id);
CREATE INDEX prediction_pairings_by_home ON prediction_pairings (home_team_id);
CREATE INDEX prediction_pairings_by_away ON prediction_pairings (away_team_id);

-- A duel outlives its teams, so their ids are not foreign keys.
CREATE TABLE prediction_duels (
    id           TEXT PRIMARY KEY,
    instance_id  TEXT NOT NULL REFERENCES prediction_instances,
    match_id     TEXT NOT NULL,
    home_team_id TEXT NOT NULL,
    away_team_id TEXT NOT NULL,
    outcome      TEXT,
    UNIQUE (instance_id, match_id)
) STRICT;

CREATE TABLE pools (
    id                 TEXT PRIMARY KEY,
    instance_id        TEXT NOT NULL REFERENCES prediction_instances,
    name               TEXT NOT NULL,
    description        TEXT,
    time_zone          TEXT NOT NULL,
    deadline_minutes   INTEGER NOT NULL,
    preset_key         TEXT NOT NULL,
    created_by         TEXT REFERENCES users ON DELETE SET NULL,
    created_at         INTEGER NOT NULL,
    revision           INTEGER NOT NULL,
    structure_revision INTEGER NOT NULL
) STRICT;
CREATE INDEX pools_by_instance ON pools (instance_id);
CREATE INDEX pools_by_creator ON pools (created_by);

CREATE TABLE pool_members (
    id        TEXT PRIMARY KEY,
    pool_id   TEXT NOT NULL REFERENCES pools ON DELETE CASCADE,
    user_id   TEXT REFERENCES users ON DELETE SET NULL,
    role      TEXT NOT NULL,
    status    TEXT NOT NULL,
    joined_at INTEGER NOT NULL,
    left_at   INTEGER,
    -- Totals over the current results, moved in the transaction that publishes one.
    points    INTEGER NOT NULL,
    scored    INTEGER NOT NULL,
    exact     INTEGER NOT NULL,
    UNIQUE (pool_id, user_id)
) STRICT;
CREATE INDEX pool_members_by_user ON pool_members (user_id);

-- Accounts know nothing of pools, so the database itself retires a deleted account's memberships.
-- A host's pool passes to the member who has been in it longest.
CREATE TRIGGER pool_outlives_an_account AFTER UPDATE OF user_id ON pool_members WHEN NEW.user_id IS NULL
BEGIN
    UPDATE pool_members SET status = 'LEFT', role = 'PLAYER', left_at = coalesce(left_at, strftime('%s') * 1000)
    WHERE id = NEW.id;
    UPDATE pool_members SET role = 'HOST' WHERE OLD.role = 'HOST' AND id = (
        SELECT id FROM pool_members WHERE pool_id = NEW.pool_id AND status = 'ACTIVE' ORDER BY joined_at, rowid LIMIT 1
    );
    UPDATE pools SET revision = revision + 1 WHERE id = NEW.pool_id;
END;

CREATE TABLE pool_invites (
    id         TEXT PRIMARY KEY,
    pool_id    TEXT NOT NULL REFERENCES pools ON DELETE CASCADE,
    code       TEXT NOT NULL UNIQUE,
    created_by TEXT REFERENCES users ON DELETE SET NULL,
    max_uses   INTEGER,
    expires_at INTEGER,
    created_at INTEGER NOT NULL,
    uses       INTEGER NOT NULL CHECK (uses <= max_uses)
) STRICT;
CREATE INDEX pool_invites_by_pool ON pool_invites (pool_id);
CREATE INDEX pool_invites_by_creator ON pool_invites (created_by);

-- Clustered by match, which is how results and breakdowns read them.
CREATE TABLE pool_picks (
    id         TEXT NOT NULL,
    pool_id    TEXT NOT NULL,
    match_id   TEXT NOT NULL,
    member_id  TEXT NOT NULL REFERENCES pool_members ON DELETE CASCADE,
    outcome    TEXT NOT NULL,
    home_goals INTEGER,
    away_goals INTEGER,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (pool_id, match_id, member_id)
) STRICT, WITHOUT ROWID;
CREATE INDEX pool_picks_by_member ON pool_picks (member_id);

-- Every version of every result. A match's current one has the highest number.
CREATE TABLE pool_results (
    id           TEXT PRIMARY KEY,
    result_id    TEXT NOT NULL,
    pool_id      TEXT NOT NULL REFERENCES pools ON DELETE CASCADE,
    match_id     TEXT NOT NULL,
    number       INTEGER NOT NULL,
    home_goals   INTEGER NOT NULL,
    away_goals   INTEGER NOT NULL,
    reason       TEXT,
    created_by   TEXT REFERENCES users ON DELETE SET NULL,
    published_at INTEGER NOT NULL,
    revision     INTEGER NOT NULL,
    UNIQUE (pool_id, match_id, number)
) STRICT;
CREATE INDEX pool_results_by_creator ON pool_results (created_by);

CREATE TABLE prediction_audit (
    id         TEXT NOT NULL,
    at         INTEGER NOT NULL,
    action     TEXT NOT NULL,
    user_id    TEXT REFERENCES users ON DELETE SET NULL,
    entity_id  TEXT NOT NULL,
    data_json  TEXT NOT NULL,
    ip         TEXT,
    user_agent TEXT
) STRICT;
CREATE INDEX prediction_audit_by_user ON prediction_audit (user_id);

CREATE TRIGGER prediction_audit_forgets_an_account AFTER UPDATE OF user_id ON prediction_audit WHEN NEW.user_id IS NULL
BEGIN
    UPDATE prediction_audit SET ip = NULL, user_agent = NULL WHERE rowid = NEW.rowid;
END;

-- Times are whole seconds since 1970, UTC. Ids are UUIDs in lower case.

CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
) STRICT;

CREATE TABLE users (
    id            TEXT PRIMARY KEY,
    login         TEXT NOT NULL UNIQUE,  -- the email, case-folded
    email         TEXT NOT NULL,
    first_name    TEXT NOT NULL,
    last_name     TEXT NOT NULL,
    password_hash TEXT NOT NULL,
    created_at    INTEGER NOT NULL,
    is_admin      INTEGER NOT NULL,
    disabled      INTEGER NOT NULL,
    login_version INTEGER NOT NULL,      -- in every JWT, so raising it ends them all
    limited_to    TEXT                   -- names the one competition that the account may use
) STRICT;

CREATE TABLE organisations (
    id   TEXT PRIMARY KEY,
    name TEXT NOT NULL
) STRICT;

CREATE TABLE organisers (
    user_id         TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    organisation_id TEXT NOT NULL REFERENCES organisations ON DELETE CASCADE,
    PRIMARY KEY (user_id, organisation_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE refresh_tokens (
    hash          TEXT PRIMARY KEY,
    user_id       TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    family        TEXT NOT NULL,  -- shared by all tokens that descend from one login
    parent_hash   TEXT,
    expires_at    INTEGER NOT NULL,
    first_used_at INTEGER
) STRICT;
CREATE INDEX refresh_tokens_by_user ON refresh_tokens (user_id);

CREATE TABLE login_cookies (
    hash       TEXT PRIMARY KEY,
    user_id    TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    expires_at INTEGER NOT NULL
) STRICT;
CREATE INDEX login_cookies_by_user ON login_cookies (user_id);

-- A user has at most one link that sets their password. It is stored hashed.
CREATE TABLE reset_links (
    hash          TEXT PRIMARY KEY,
    user_id       TEXT NOT NULL UNIQUE REFERENCES users ON DELETE CASCADE,
    issued_by     TEXT NOT NULL REFERENCES users ON DELETE CASCADE,  -- has seen it, so it ends with their role
    login_version INTEGER NOT NULL,  -- whatever ends the user's logins ends the link too
    expires_at    INTEGER NOT NULL
) STRICT;

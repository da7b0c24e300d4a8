-- What it takes to recover from a lost database, or from a deletion. No total changes.

-- A random mark of each of the server's latest starts, by which it knows its own file. A backup has none.
CREATE TABLE server_runs (
    mark TEXT NOT NULL
) STRICT;

-- The revisions between these two were left out at the latest start: see storage/revisions.py.
ALTER TABLE contests ADD COLUMN skipped_from INTEGER NOT NULL DEFAULT 0;
ALTER TABLE contests ADD COLUMN skipped_to INTEGER NOT NULL DEFAULT 0;
ALTER TABLE challenges ADD COLUMN skipped_from INTEGER NOT NULL DEFAULT 0;
ALTER TABLE challenges ADD COLUMN skipped_to INTEGER NOT NULL DEFAULT 0;
ALTER TABLE pools ADD COLUMN skipped_from INTEGER NOT NULL DEFAULT 0;
ALTER TABLE pools ADD COLUMN skipped_to INTEGER NOT NULL DEFAULT 0;

-- Set while a contest that was deleted in the console can still be brought back.
ALTER TABLE contests ADD COLUMN deleted_at INTEGER;

-- Tells a team that an organiser deleted from one that a restore lost. Only the second's scans may come back.
CREATE TABLE deleted_teams (
    contest_id TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    id         TEXT NOT NULL,
    PRIMARY KEY (contest_id, id)
) STRICT, WITHOUT ROWID;

-- It came after too many unknown texts, so its team is not told whether its own text is real.
ALTER TABLE sent_scans ADD COLUMN among_guesses INTEGER NOT NULL DEFAULT 0;

-- When the pool's picks were locked, if the race's opening has been moved since.
ALTER TABLE pools ADD COLUMN locked_at INTEGER;

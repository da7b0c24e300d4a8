-- The latest fix that a tracker has had dropped for each reason, so that the member and the organiser can be told.
CREATE TABLE dropped_fixes (
    tracker_id  INTEGER NOT NULL REFERENCES trackers ON DELETE CASCADE,
    reason      TEXT NOT NULL,
    fields      TEXT NOT NULL,  -- a few short names, and never a value
    dt          INTEGER,        -- the fix's own time, where that is the reason
    received_at INTEGER NOT NULL,
    PRIMARY KEY (tracker_id, reason)
) STRICT, WITHOUT ROWID;

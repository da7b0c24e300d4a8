-- An erasure lists an entry here while it takes a person out of it, and empties the list in the same transaction.
CREATE TABLE audit_being_erased (seq INTEGER PRIMARY KEY) STRICT;

DROP TRIGGER audit_is_not_edited;
CREATE TRIGGER audit_is_not_edited BEFORE UPDATE OF seq, id, contest_id, team_id, at, action ON audit
BEGIN
    SELECT RAISE(ABORT, 'the audit trail cannot be edited');
END;
CREATE TRIGGER audit_is_reworded_only_by_an_erasure BEFORE UPDATE OF before_json, after_json, reason ON audit
WHEN OLD.seq NOT IN (SELECT seq FROM audit_being_erased)
BEGIN
    SELECT RAISE(ABORT, 'the audit trail cannot be edited');
END;

ALTER TABLE user_teams ADD COLUMN is_erased INTEGER NOT NULL DEFAULT 0;

-- An account that an erasure has taken out of a team may still have its scans on a phone. `hash` is of both their ids.
CREATE TABLE former_senders (
    user_team_id TEXT NOT NULL REFERENCES user_teams ON DELETE CASCADE,
    hash         TEXT NOT NULL,
    PRIMARY KEY (user_team_id, hash)
) STRICT, WITHOUT ROWID;

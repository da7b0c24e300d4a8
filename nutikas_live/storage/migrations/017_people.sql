-- The people of a team. `cards_json` lists the numbers of the cards that one holds, or has handed back.
CREATE TABLE people (
    id                TEXT PRIMARY KEY,
    team_id           TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    name              TEXT NOT NULL,
    place             INTEGER NOT NULL,
    club              TEXT,
    country           TEXT,
    sex               TEXT CHECK (sex IN ('M', 'W')),
    born              TEXT,
    federation_id     TEXT,
    phone             TEXT,
    email             TEXT,
    emergency_contact TEXT,
    cards_json        TEXT NOT NULL,
    is_erased         INTEGER NOT NULL,
    came_late         INTEGER NOT NULL
) STRICT;
CREATE INDEX people_of_team ON people (team_id, place);

ALTER TABLE user_teams ADD COLUMN person_id TEXT REFERENCES people ON DELETE SET NULL;
ALTER TABLE user_teams ADD COLUMN brought_person INTEGER NOT NULL DEFAULT 0;
ALTER TABLE user_teams ADD COLUMN has_left INTEGER NOT NULL DEFAULT 0;
CREATE INDEX user_teams_of_person ON user_teams (person_id) WHERE person_id IS NOT NULL;

-- The server makes these teams' people from their `member_names` before it listens, by the rule that new teams get.
CREATE TABLE people_to_make (team_id TEXT PRIMARY KEY REFERENCES teams ON DELETE CASCADE) STRICT;
INSERT INTO people_to_make SELECT id FROM teams;

ALTER TABLE teams ADD COLUMN keeps_categories INTEGER NOT NULL DEFAULT 0;
ALTER TABLE teams ADD COLUMN is_named_after_person INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_teams ADD COLUMN keeps_categories INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_teams ADD COLUMN is_named_after_person INTEGER NOT NULL DEFAULT 0;
UPDATE teams SET keeps_categories = 1 WHERE categories_json != '[]';

-- Each wording of a contest's terms is kept, so that it is known what a team agreed to.
CREATE TABLE terms (
    id         TEXT PRIMARY KEY,
    contest_id TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    text       TEXT NOT NULL
) STRICT;
CREATE INDEX terms_of_contest ON terms (contest_id);

CREATE TABLE registrations (
    team_id   TEXT PRIMARY KEY REFERENCES teams ON DELETE CASCADE,
    note      TEXT,
    paid      INTEGER NOT NULL,
    terms_id  TEXT,
    agreed_at INTEGER
) STRICT;

ALTER TABLE contests ADD COLUMN entries_close INTEGER;
ALTER TABLE contests ADD COLUMN entry_asks_json TEXT NOT NULL DEFAULT '[]';
ALTER TABLE contests ADD COLUMN terms_id TEXT;
ALTER TABLE contests ADD COLUMN ages_json TEXT NOT NULL DEFAULT '{}';
ALTER TABLE contests ADD COLUMN unlisted INTEGER NOT NULL DEFAULT 0;
ALTER TABLE contests ADD COLUMN show_names INTEGER NOT NULL DEFAULT 1;

-- Duels keep a copy of their teams' names, and outlive their contest. One that hid people's names leaves word of that.
ALTER TABLE prediction_instances ADD COLUMN keeps_names_hidden INTEGER NOT NULL DEFAULT 0;
CREATE TRIGGER duels_keep_names_hidden BEFORE DELETE ON contests WHEN NOT old.show_names BEGIN
    UPDATE prediction_instances SET keeps_names_hidden = 1 WHERE contest_id = old.id;
END;

ALTER TABLE checkpoints ADD COLUMN at_base INTEGER NOT NULL DEFAULT 0;

-- An organiser's word that a team was at the base, or had gone out again.
CREATE TABLE base_marks (
    id      TEXT PRIMARY KEY,
    team_id TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    at      INTEGER NOT NULL,
    at_base INTEGER NOT NULL
) STRICT;
CREATE INDEX base_marks_of_team ON base_marks (team_id);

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

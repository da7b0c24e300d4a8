-- What is private stays private. No time or total changes.

-- Every QR text that this server has made, without its hyphen. They outlast their checkpoints, as printed sheets do.
-- Earlier formats did not note them, so each text of that form is taken for one.
CREATE TABLE generated_texts (text TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
INSERT OR IGNORE INTO generated_texts SELECT replace(cpid, '-', '') FROM checkpoints
WHERE cpid GLOB '?????-?????' AND substr(cpid, 1, 5) || substr(cpid, 7) NOT GLOB '*[^A-HJKMNP-TV-Z2-9]*';

-- The public sees a lobby's team by its number, and none of its markings.
ALTER TABLE teams ADD COLUMN from_lobby INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_teams ADD COLUMN from_lobby INTEGER NOT NULL DEFAULT 0;
UPDATE teams SET from_lobby = 1 WHERE id IN (SELECT team_id FROM user_teams WHERE guest_id IS NOT NULL);
UPDATE frozen_teams SET from_lobby = 1 WHERE id IN (SELECT id FROM teams WHERE from_lobby);

CREATE VIEW shown_markings AS SELECT * FROM live_markings
WHERE NOT (SELECT from_lobby FROM teams WHERE teams.id = team_id);
CREATE VIEW shown_frozen_markings AS SELECT * FROM frozen_markings
WHERE NOT (SELECT from_lobby FROM frozen_teams WHERE frozen_teams.id = team_id);

-- An organiser can shut out one of the logins that hold a user-team. `joined_at` is null where it was not noted.
ALTER TABLE holders ADD COLUMN joined_at INTEGER;
ALTER TABLE holders ADD COLUMN shut_out_at INTEGER;

-- A track's file and a tracker belong to the login that made them, and go with it. Those that there are already are
-- given to the member's account, or else to the first guest. A file that an organiser uploaded has no owner.
DROP TRIGGER tracks_go_with_their_account;

CREATE VIEW first_logins AS SELECT id, coalesce(user_id, (
    SELECT user_id FROM holders WHERE user_team_id = user_teams.id ORDER BY rowid LIMIT 1
)) AS user_id FROM user_teams;

ALTER TABLE track_files ADD COLUMN owner_id TEXT REFERENCES users ON DELETE CASCADE;
UPDATE track_files SET owner_id = (SELECT user_id FROM first_logins WHERE id = user_team_id);
CREATE INDEX track_files_by_owner ON track_files (owner_id);

-- A member may now have several trackers, which takes a new table. Dropping the old one would delete its fixes.
CREATE TABLE new_trackers (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,  -- never used twice, since fixes wait for their commit under it
    contest_id   TEXT NOT NULL,
    team_id      TEXT NOT NULL,
    user_team_id TEXT NOT NULL REFERENCES user_teams ON DELETE CASCADE,
    owner_id     TEXT REFERENCES users ON DELETE CASCADE,
    token        TEXT NOT NULL UNIQUE,
    fixes        INTEGER NOT NULL,
    review_at    INTEGER,  -- when to look again at a pass that was not over
    review_from  INTEGER   -- and when that pass began
) STRICT;
INSERT INTO new_trackers
SELECT id, contest_id, team_id, user_team_id, (SELECT user_id FROM first_logins WHERE first_logins.id = user_team_id),
       token, fixes, review_at, review_from
FROM trackers;

CREATE TABLE new_fixes (
    tracker_id  INTEGER NOT NULL REFERENCES new_trackers ON DELETE CASCADE,
    dt          INTEGER NOT NULL,
    lat         INTEGER NOT NULL,
    lon         INTEGER NOT NULL,
    rough       INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    PRIMARY KEY (tracker_id, dt)
) STRICT, WITHOUT ROWID;
INSERT INTO new_fixes SELECT * FROM fixes;

DROP VIEW first_logins;
DROP TABLE fixes;
DROP TABLE trackers;
ALTER TABLE new_trackers RENAME TO trackers;
ALTER TABLE new_fixes RENAME TO fixes;
CREATE INDEX trackers_by_contest ON trackers (contest_id);
CREATE INDEX trackers_by_team ON trackers (team_id);
CREATE INDEX trackers_by_member ON trackers (user_team_id);
CREATE INDEX trackers_by_owner ON trackers (owner_id);
CREATE INDEX trackers_to_review ON trackers (review_at) WHERE review_at IS NOT NULL;

-- However a track goes, the public's cached copies of it go too.
CREATE TRIGGER track_file_goes AFTER DELETE ON track_files
BEGIN
    UPDATE contests SET track_revision = track_revision + 1
    WHERE id = (SELECT contest_id FROM teams WHERE id = OLD.team_id);
END;
CREATE TRIGGER tracker_goes AFTER DELETE ON trackers
BEGIN
    UPDATE contests SET track_revision = track_revision + 1 WHERE id = OLD.contest_id;
END;

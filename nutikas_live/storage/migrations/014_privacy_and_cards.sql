-- What is private stays private, what is stored stays, and a read belongs to the team that ran it.
-- No race's time or total changes.

-- # What is private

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

-- # After a restore

-- After a restore, a contest keeps its routes secret until an organiser has checked it.

-- Until that check, the time after which the contest's changes may have been lost.
ALTER TABLE contests ADD COLUMN restored_from INTEGER;

-- An older version's backup that no server has run on is being restored now. It does not say when it was taken.
INSERT OR IGNORE INTO secrets
SELECT 'copied at', '0' FROM secrets WHERE name = 'backup' AND NOT EXISTS (SELECT 1 FROM server_runs);

-- # Challenges

-- Without an organisation, a challenge is the server's, and only admins manage it.
ALTER TABLE challenges ADD COLUMN organisation_id TEXT REFERENCES organisations ON DELETE SET NULL;
-- An ended challenge is final once its races can show all that was earned before the end.
ALTER TABLE challenges ADD COLUMN is_final INTEGER NOT NULL DEFAULT 0;
-- A race's checkpoints are still to become goals, so nobody has found them all.
ALTER TABLE challenges ADD COLUMN awaits_goals INTEGER NOT NULL DEFAULT 0;
ALTER TABLE challenge_participants ADD COLUMN final_rank INTEGER;
-- Whoever handed a token over has seen it, so it never comes to cover another challenge.
ALTER TABLE challenge_tokens ADD COLUMN was_handed_over INTEGER NOT NULL DEFAULT 0;

-- The goals as their author wrote them, where the configuration has them filled in from the races.
CREATE TABLE challenge_written_goals (
    challenge_id TEXT PRIMARY KEY REFERENCES challenges ON DELETE CASCADE,
    json         TEXT NOT NULL
) STRICT;

CREATE TEMP TABLE listed AS
SELECT c.id AS challenge_id, goal.value AS json, goal.value ->> 'id' AS id, goal.value ->> 'name' AS name,
       coalesce(goal.value ->> 'points', 1) AS points
FROM challenges AS c, json_each(c.configuration_json, '$.goals.items') AS goal
WHERE c.ended_at IS NULL AND goal.type = 'object' AND c.id IN (SELECT challenge_id FROM challenge_sources)
ORDER BY c.id, goal.key;

-- A list that was left empty was filled in once. It is known by having whole courses, just as they were. Ids sort by age.
INSERT INTO challenge_written_goals
SELECT challenge_id, '[]' FROM listed LEFT JOIN checkpoints AS own ON own.id = listed.id
GROUP BY challenge_id
HAVING min(coalesce(points IN (1, max(0, own.score)) AND substr(listed.name, -length(own.code)) = own.code, 0));

DELETE FROM challenge_written_goals WHERE EXISTS (
    SELECT 1 FROM checkpoints
    WHERE kind = 1 AND id < challenge_written_goals.challenge_id
      AND id NOT IN (SELECT id FROM listed WHERE challenge_id = challenge_written_goals.challenge_id)
      AND contest_id IN (SELECT contest_id FROM listed JOIN checkpoints USING (id)
                         WHERE challenge_id = challenge_written_goals.challenge_id));

-- The form used to write 1 for points that were left out.
INSERT OR IGNORE INTO challenge_written_goals
SELECT challenge_id, json_group_array(json_set(json, '$.points', NULL)) FROM listed
GROUP BY challenge_id HAVING min(points = 1) AND count(*) > 1;

DROP TABLE listed;

-- One that ended while a race was open or frozen is scored once more, unless it has been edited or has lost a race since.
UPDATE challenges SET is_final = 1 WHERE ended_at IS NOT NULL AND NOT (
    updated_at <= ended_at
    AND NOT EXISTS (
        SELECT 1 FROM json_each(configuration_json, '$.sourceContests') AS source
        WHERE lower(source.value) NOT IN (SELECT id FROM contests WHERE deleted_at IS NULL))
    AND EXISTS (
        SELECT 1 FROM challenge_sources JOIN contests ON contests.id = contest_id
        WHERE challenge_id = challenges.id AND open_from <= ended_at AND (
            max(open_to, coalesce(reveal_at, 0)) > ended_at OR freeze_from <= ended_at OR EXISTS (
                SELECT 1 FROM audit WHERE audit.contest_id = contests.id AND action = 'contest.settings'
                AND at >= ended_at AND unixepoch(before_json ->> 'freezeAt') <= ended_at))));

UPDATE challenge_participants SET final_rank = final.rank
FROM (SELECT challenge_id, entry.value ->> 'callsign' AS callsign, entry.value ->> 'rank' AS rank
      FROM challenge_snapshots AS s JOIN challenges ON challenges.id = challenge_id AND is_final,
           json_each(CAST(s.json AS TEXT), '$.finalStandings') AS entry) AS final
WHERE final.challenge_id = challenge_participants.challenge_id AND final.callsign = challenge_participants.callsign;

-- A snapshot is now only a copy of the participants' rows. It goes with any of them, and is written again when asked for.
DELETE FROM challenge_snapshots;

CREATE TRIGGER challenge_snapshot_goes AFTER DELETE ON challenge_participants
BEGIN
    DELETE FROM challenge_snapshots WHERE challenge_id = OLD.challenge_id;
END;

-- # Lobbies

-- A lobby that has started a race outlives its instructor's account, and the contest's organisers go on running it.
-- The column is replaced, and not the table: dropping the table would delete its participants.
ALTER TABLE lobbies ADD COLUMN instructor TEXT REFERENCES users ON DELETE SET NULL;
UPDATE lobbies SET instructor = instructor_id;
DROP INDEX lobbies_by_instructor;
ALTER TABLE lobbies DROP COLUMN instructor_id;
ALTER TABLE lobbies RENAME COLUMN instructor TO instructor_id;
CREATE INDEX lobbies_by_instructor ON lobbies (instructor_id);

-- With neither an instructor nor a team, nobody could open a lobby to delete its names and messages.
CREATE VIEW abandoned_lobbies AS
SELECT id FROM lobbies WHERE instructor_id IS NULL
AND NOT EXISTS (SELECT 1 FROM lobby_participants WHERE lobby_id = lobbies.id AND team_id IS NOT NULL);

CREATE TRIGGER lobby_goes_with_its_instructor AFTER DELETE ON users WHEN OLD.limited_to IS NOT 'racing'
BEGIN
    DELETE FROM lobbies WHERE id IN (SELECT id FROM abandoned_lobbies);
END;

CREATE TRIGGER lobby_goes_with_its_last_team AFTER DELETE ON teams
BEGIN
    DELETE FROM lobbies WHERE id IN (SELECT id FROM abandoned_lobbies);
END;

-- Checking someone in also says that their team is back.
UPDATE teams SET back_at = p.checked_in_at FROM lobby_participants AS p
WHERE p.team_id = teams.id AND p.checked_in_at > coalesce(teams.back_at, 0);

-- A browser that asks for a participant's place. Its token works once the instructor has typed the number that it shows.
CREATE TABLE lobby_claims (
    token_hash     TEXT PRIMARY KEY,
    lobby_id       TEXT NOT NULL REFERENCES lobbies ON DELETE CASCADE,
    participant_id TEXT NOT NULL REFERENCES lobby_participants ON DELETE CASCADE,
    number         TEXT NOT NULL,
    UNIQUE (lobby_id, number)
) STRICT;
CREATE INDEX lobby_claims_by_participant ON lobby_claims (participant_id);

-- The token of a phone whose place has gone to another. It can still send the scans that it holds.
CREATE TABLE lobby_former_tokens (
    token_hash     TEXT PRIMARY KEY,
    participant_id TEXT NOT NULL REFERENCES lobby_participants ON DELETE CASCADE
) STRICT;
CREATE INDEX lobby_former_tokens_by_participant ON lobby_former_tokens (participant_id);

-- The end of a lobby stops a clock, but an earlier finish that arrives afterwards stands.
ALTER TABLE set_times ADD COLUMN at_latest INTEGER NOT NULL DEFAULT 0;

-- # Pools and accounts

-- A result is withdrawn by one more version, which repeats its score.
ALTER TABLE pool_results ADD COLUMN is_withdrawal INTEGER NOT NULL DEFAULT 0;
-- Whether the match is locked while this version is its latest.
ALTER TABLE pool_results ADD COLUMN locks_match INTEGER NOT NULL DEFAULT 1;

-- Set by an account's first role, whose password link shows who holds the account. It outlasts the role.
ALTER TABLE users ADD COLUMN has_had_role INTEGER NOT NULL DEFAULT 0;
UPDATE users SET has_had_role = 1 WHERE is_admin OR id IN (SELECT user_id FROM organisers);

-- # SPORTident

-- `team_id` is still only for a result that names no card, and such a read goes with its team.
ALTER TABLE readouts ADD COLUMN run_by TEXT REFERENCES teams ON DELETE SET NULL;
ALTER TABLE readouts ADD COLUMN stays INTEGER NOT NULL DEFAULT 0;
ALTER TABLE readouts ADD COLUMN old_punches INTEGER;
ALTER TABLE readouts ADD COLUMN edits_json TEXT NOT NULL DEFAULT '[]';
CREATE INDEX readouts_by_runner ON readouts (run_by) WHERE run_by IS NOT NULL;

UPDATE readouts SET run_by = team_id;
UPDATE readouts SET run_by = held.id
FROM (SELECT teams.id, contest_id, value ->> 0 AS card FROM teams, json_each(si_cards_json)) AS held
WHERE held.contest_id = readouts.contest_id AND held.card = readouts.card;
-- A card's reads have all added up for its team, and must go on doing so.
UPDATE readouts SET stays = 1 WHERE run_by IS NOT NULL AND card != 0 AND EXISTS (
    SELECT 1 FROM readouts AS earlier WHERE earlier.contest_id = readouts.contest_id AND earlier.card = readouts.card
    AND earlier.id != readouts.id AND earlier.content_json ->> 'finish' IS NOT NULL);

CREATE TABLE card_returns (
    contest_id  TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    card        INTEGER NOT NULL,
    team_id     TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    returned_at INTEGER NOT NULL
) STRICT;
CREATE INDEX card_returns_by_card ON card_returns (contest_id, card);
CREATE INDEX card_returns_by_team ON card_returns (team_id);

-- What each read says of a station's clock. They are worked out from the reads, and kept so that no read loads them all.
CREATE TABLE clock_signs (
    readout_id TEXT NOT NULL REFERENCES readouts (id) ON DELETE CASCADE,
    contest_id TEXT NOT NULL,
    card       INTEGER NOT NULL,
    station    TEXT NOT NULL,
    least      INTEGER NOT NULL,
    most       INTEGER NOT NULL,
    rival      TEXT
) STRICT;
CREATE INDEX clock_signs_by_readout ON clock_signs (readout_id);
CREATE INDEX clock_signs_by_contest ON clock_signs (contest_id);

-- # Trackers

-- The latest fix that a tracker has had dropped for each reason, so that the member and the organiser can be told.
CREATE TABLE dropped_fixes (
    tracker_id  INTEGER NOT NULL REFERENCES trackers ON DELETE CASCADE,
    reason      TEXT NOT NULL,
    fields      TEXT NOT NULL,  -- a few short names, and never a value
    dt          INTEGER,        -- the fix's own time, where that is the reason
    received_at INTEGER NOT NULL,
    PRIMARY KEY (tracker_id, reason)
) STRICT, WITHOUT ROWID;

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

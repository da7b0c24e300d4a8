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

-- Rules of a class, late scans, and what the judge says of each marking. No total changes.

ALTER TABLE contests ADD COLUMN late_scans TEXT NOT NULL DEFAULT 'hold';
-- When time alone next decides a podium. The server looks at the contest again then.
ALTER TABLE contests ADD COLUMN podium_due INTEGER;
UPDATE contests SET podium_due = 0 WHERE id IN (SELECT contest_id FROM teams WHERE finish_dt IS NOT NULL);
CREATE INDEX contests_by_podium_due ON contests (podium_due) WHERE podium_due IS NOT NULL;

ALTER TABLE classes ADD COLUMN rules_json TEXT NOT NULL DEFAULT '{}';
-- The podium is decided from this time on, unless something is written first.
ALTER TABLE classes ADD COLUMN podium_from INTEGER;
ALTER TABLE classes ADD COLUMN podium_revision INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_classes ADD COLUMN rules_json TEXT NOT NULL DEFAULT '{}';
ALTER TABLE frozen_classes ADD COLUMN podium_from INTEGER;
ALTER TABLE frozen_classes ADD COLUMN podium_revision INTEGER NOT NULL DEFAULT 0;

-- The team lacks a required checkpoint that no penalty makes up for.
ALTER TABLE teams ADD COLUMN lacks_required INTEGER NOT NULL DEFAULT 0;
-- When an organiser last said that the team is out of the forest.
ALTER TABLE teams ADD COLUMN back_at INTEGER;
ALTER TABLE frozen_teams ADD COLUMN lacks_required INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_teams ADD COLUMN back_at INTEGER;
CREATE INDEX finished_teams ON teams (class_id) WHERE finish_dt IS NOT NULL;

-- The seconds by which an organiser has said that this member's phone is ahead.
ALTER TABLE user_teams ADD COLUMN clock_error INTEGER NOT NULL DEFAULT 0;

-- A counted visit counts whatever its time. A counted start or finish is not replaced by an earlier scan.
ALTER TABLE markings ADD COLUMN counted INTEGER NOT NULL DEFAULT 0;
UPDATE markings SET counted = 1
WHERE clock_error IS NULL OR checkpoint_id IN (SELECT id FROM checkpoints WHERE kind NOT IN (2, 3));

-- The bonuses that the visit brought, so that a chart can draw them at its time.
ALTER TABLE markings ADD COLUMN bonus INTEGER NOT NULL DEFAULT 0;
UPDATE markings SET bonus = c.bonus_per_marking FROM contests AS c
WHERE c.id = markings.contest_id AND markings.dt BETWEEN c.bonus_start AND c.bonus_end AND markings.seq IN (
    SELECT min(seq) FROM markings WHERE checkpoint_id IN (SELECT id FROM checkpoints WHERE kind = 1)
    GROUP BY team_id, checkpoint_id
);

ALTER TABLE frozen_markings ADD COLUMN bonus INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_markings ADD COLUMN counts INTEGER NOT NULL DEFAULT 1;
DROP VIEW live_markings;
CREATE VIEW live_markings AS
SELECT m.contest_id, m.revision, m.seq, m.id, m.team_id, t.name AS team_name, m.dt, m.score, c.kind, m.checkpoint_id,
       m.bonus, m.counted OR NOT instr(m.flags, 'outsideRace') AS counts
FROM markings AS m
CROSS JOIN teams AS t ON t.id = m.team_id
CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id;

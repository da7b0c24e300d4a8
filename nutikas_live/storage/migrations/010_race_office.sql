ALTER TABLE contests ADD COLUMN public_entries INTEGER NOT NULL DEFAULT 0;

-- When the team is meant to set off. It starts nobody.
ALTER TABLE teams ADD COLUMN planned_start INTEGER;
ALTER TABLE frozen_teams ADD COLUMN planned_start INTEGER;

-- The mass start that started a team. A row counts only while the team's start is still `dt`.
CREATE TABLE mass_starts (
    seq      INTEGER PRIMARY KEY,
    team_id  TEXT NOT NULL UNIQUE REFERENCES teams ON DELETE CASCADE,
    class_id TEXT NOT NULL REFERENCES classes ON DELETE CASCADE,
    dt       INTEGER NOT NULL
) STRICT;
CREATE INDEX mass_starts_by_class ON mass_starts (class_id);

INSERT OR REPLACE INTO mass_starts (team_id, class_id, dt)
SELECT teams.id, teams.class_id, teams.start_dt FROM audit JOIN teams ON teams.id = audit.team_id
WHERE audit.action = 'team.massStart' AND unixepoch(audit.after_json ->> 'startDT') = teams.start_dt
ORDER BY audit.seq;

ALTER TABLE checkpoints ADD COLUMN at_base INTEGER NOT NULL DEFAULT 0;

-- An organiser's word that a team was at the base, or had gone out again.
CREATE TABLE base_marks (
    id      TEXT PRIMARY KEY,
    team_id TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    at      INTEGER NOT NULL,
    at_base INTEGER NOT NULL
) STRICT;
CREATE INDEX base_marks_of_team ON base_marks (team_id);

-- SPORTident cards, and the rule that every member must visit a checkpoint. No total changes.

ALTER TABLE contests ADD COLUMN uses_cards INTEGER NOT NULL DEFAULT 0;
ALTER TABLE teams ADD COLUMN si_cards_json TEXT NOT NULL DEFAULT '[]';
ALTER TABLE frozen_teams ADD COLUMN si_cards_json TEXT NOT NULL DEFAULT '[]';

-- It joined a team that had finished, so the rule does not wait for it.
ALTER TABLE user_teams ADD COLUMN joined_late INTEGER NOT NULL DEFAULT 0;

-- The card that made the visit. 0 is a result list that names only the team.
ALTER TABLE markings ADD COLUMN card INTEGER;
-- An organiser has said that one member's visit stands for the whole team.
ALTER TABLE markings ADD COLUMN for_all INTEGER NOT NULL DEFAULT 0;

ALTER TABLE frozen_markings ADD COLUMN one_member INTEGER NOT NULL DEFAULT 0;
DROP VIEW live_markings;
CREATE VIEW live_markings AS
SELECT m.contest_id, m.revision, m.seq, m.id, m.team_id, t.name AS team_name, m.dt, m.score, c.kind, m.checkpoint_id,
       m.bonus, (m.counted OR NOT instr(m.flags, 'outsideRace')) AND NOT instr(m.flags, 'oneMember') AS counts,
       instr(m.flags, 'oneMember') > 0 AS one_member
FROM markings AS m
CROSS JOIN teams AS t ON t.id = m.team_id
CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id;

-- What cards and radios said, as they said it. Markings are made from these, and can be made again.
CREATE TABLE readouts (
    seq          INTEGER PRIMARY KEY,
    id           TEXT NOT NULL UNIQUE,
    contest_id   TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    card         INTEGER NOT NULL,
    team_id      TEXT REFERENCES teams ON DELETE CASCADE,  -- only where the card is 0
    received_at  INTEGER NOT NULL,
    content_json TEXT NOT NULL,
    set_aside    INTEGER NOT NULL
) STRICT;
CREATE INDEX readouts_by_card ON readouts (contest_id, card);
CREATE INDEX readouts_by_team ON readouts (team_id) WHERE team_id IS NOT NULL;

CREATE TABLE radio_punches (
    contest_id  TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    card        INTEGER NOT NULL,
    code        TEXT NOT NULL,
    dt          INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    kind        INTEGER NOT NULL,  -- a start or a finish, if the station said so
    zone        TEXT,              -- in which `dt` was worked out, if the radio sent a clock time
    PRIMARY KEY (contest_id, card, code, dt)
) STRICT, WITHOUT ROWID;

-- The punches whose marking an organiser has deleted or edited. They are not made into markings again.
CREATE TABLE overruled_punches (
    marking_id    TEXT PRIMARY KEY,
    contest_id    TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    team_id       TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    card          INTEGER NOT NULL,
    checkpoint_id TEXT NOT NULL,
    punched_at    INTEGER NOT NULL
) STRICT;
CREATE INDEX overruled_by_team ON overruled_punches (team_id);

-- A null code is the checkpoint's own, which is here only if it has an offset.
CREATE TABLE stations (
    checkpoint_id TEXT NOT NULL REFERENCES checkpoints ON DELETE CASCADE,
    contest_id    TEXT NOT NULL,
    code          TEXT,
    clock_offset  INTEGER NOT NULL
) STRICT;
CREATE INDEX stations_by_checkpoint ON stations (checkpoint_id);
CREATE INDEX stations_by_contest ON stations (contest_id);

CREATE TABLE roc_units (
    id         TEXT PRIMARY KEY,
    contest_id TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    unit       TEXT NOT NULL,
    last_id    INTEGER NOT NULL,
    taken      INTEGER NOT NULL,
    left_out   INTEGER NOT NULL,
    UNIQUE (contest_id, unit)
) STRICT;

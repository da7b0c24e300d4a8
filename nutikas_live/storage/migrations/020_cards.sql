-- A read belongs to the team that ran it, and cards tell of stations' clocks. No time or total changes.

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

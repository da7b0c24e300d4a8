-- What a finish and a card's read look up, so that neither reads a whole class.

-- Teams by result, for rogaine/store/leaders.py. Of these, an ordinary scan writes only to `running_teams`.

-- The sum of the adjustments that add points.
ALTER TABLE teams ADD COLUMN awards INTEGER NOT NULL DEFAULT 0;

UPDATE teams SET awards = given.points
FROM (SELECT team_id, sum(points) AS points FROM adjustments WHERE points > 0 GROUP BY team_id) AS given
WHERE given.team_id = teams.id;

CREATE TRIGGER award_added AFTER INSERT ON adjustments WHEN NEW.points > 0
BEGIN
    UPDATE teams SET awards = awards + NEW.points WHERE id = NEW.team_id;
END;

CREATE TRIGGER award_removed AFTER DELETE ON adjustments WHEN OLD.points > 0
BEGIN
    UPDATE teams SET awards = awards - OLD.points WHERE id = OLD.team_id;
END;

CREATE INDEX placed_teams ON teams (class_id, final_score DESC, finish_dt - start_dt, categories_json)
WHERE finish_dt IS NOT NULL AND start_dt IS NOT NULL AND set_status IS NULL AND NOT lacks_required;

CREATE INDEX doubted_teams ON teams (class_id, final_score DESC, finish_dt - start_dt) WHERE finish_in_doubt;

CREATE INDEX running_teams ON teams (class_id, final_score, categories_json)
WHERE finish_dt IS NULL AND start_dt IS NOT NULL AND set_status IS NULL;

CREATE INDEX unfinished_teams ON teams (class_id, start_dt IS NULL, start_dt)
WHERE (finish_dt IS NULL OR start_dt IS NULL) AND set_status IS NULL;

CREATE INDEX unfinished_adjusted_teams ON teams (class_id)
WHERE (awards OR penalty OR final_score != score + bonus OR (start_dt IS NULL AND final_score))
  AND (finish_dt IS NULL OR start_dt IS NULL) AND set_status IS NULL;

CREATE INDEX placed_frozen_teams ON frozen_teams (class_id, final_score DESC, finish_dt - start_dt, categories_json)
WHERE finish_dt IS NOT NULL AND start_dt IS NOT NULL AND set_status IS NULL AND NOT lacks_required;

CREATE INDEX running_frozen_teams ON frozen_teams (class_id, final_score, categories_json)
WHERE finish_dt IS NULL AND start_dt IS NOT NULL AND set_status IS NULL;

-- Who has each card: a copy of the numbers in `teams.si_cards_json`.

CREATE TABLE team_cards (
    contest_id TEXT NOT NULL,
    card       INTEGER NOT NULL,
    team_id    TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    PRIMARY KEY (contest_id, card, team_id)  -- while an import swaps two cards, both teams have one of them
) STRICT, WITHOUT ROWID;

CREATE INDEX team_cards_by_team ON team_cards (team_id);

INSERT INTO team_cards SELECT DISTINCT contest_id, value ->> 0, teams.id FROM teams, json_each(si_cards_json);

CREATE TRIGGER team_comes_with_cards AFTER INSERT ON teams WHEN NEW.si_cards_json != '[]'
BEGIN
    INSERT INTO team_cards SELECT DISTINCT NEW.contest_id, value ->> 0, NEW.id FROM json_each(NEW.si_cards_json);
    INSERT INTO card_waits SELECT * FROM teams_with_unread_cards WHERE id = NEW.id;
END;

CREATE TRIGGER team_changes_cards AFTER UPDATE OF si_cards_json ON teams WHEN NEW.si_cards_json != OLD.si_cards_json
BEGIN
    DELETE FROM team_cards WHERE team_id = NEW.id;
    INSERT INTO team_cards SELECT DISTINCT NEW.contest_id, value ->> 0, NEW.id FROM json_each(NEW.si_cards_json);
END;

-- The finished teams whose cards a podium may be waiting for. The triggers list a team as not `checked` whenever
-- something changes that `awaited` in sportident/store.py looks at. That function then keeps the row or deletes it.

CREATE TABLE card_waits (
    team_id  TEXT PRIMARY KEY REFERENCES teams ON DELETE CASCADE,
    class_id TEXT NOT NULL,
    checked  INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE INDEX card_waits_by_class ON card_waits (class_id, checked);

-- It leaves out the plain case of a team whose cards were all read with a finish, or a rescore would list the whole field.
CREATE VIEW teams_with_unread_cards AS
SELECT t.id, t.class_id, 0 AS checked FROM teams AS t WHERE t.finish_dt IS NOT NULL AND EXISTS (
    SELECT 1 FROM json_each(t.si_cards_json) AS own WHERE NOT EXISTS (
        SELECT 1 FROM readouts AS r
        WHERE r.run_by = t.id AND r.card = own.value ->> 0 AND NOT r.set_aside AND r.received_at >= t.start_dt
          AND r.content_json ->> 'finish' IS NOT NULL
    )
);

INSERT INTO card_waits SELECT * FROM teams_with_unread_cards;

-- A finished team's times are written again with each new marking, so new facts need no trigger, which scans would pay for.
CREATE TRIGGER card_wait_follows_team
AFTER UPDATE OF class_id, start_dt, finish_dt, set_status, back_at, si_cards_json ON teams
WHEN OLD.si_cards_json != '[]' OR NEW.si_cards_json != '[]'
BEGIN
    DELETE FROM card_waits WHERE team_id = NEW.id;
    INSERT INTO card_waits SELECT * FROM teams_with_unread_cards WHERE id = NEW.id;
END;

CREATE TRIGGER card_wait_follows_edited_fact AFTER UPDATE OF team_id, checkpoint_id, dt, revision ON facts
WHEN (OLD.team_id, OLD.checkpoint_id, OLD.dt, OLD.revision = 0) != (NEW.team_id, NEW.checkpoint_id, NEW.dt, NEW.revision = 0)
BEGIN
    INSERT INTO card_waits SELECT * FROM teams_with_unread_cards WHERE id IN (OLD.team_id, NEW.team_id)
    ON CONFLICT DO UPDATE SET checked = 0;
END;

-- A read is stored with no team, and is then given one.
CREATE TRIGGER card_wait_follows_read AFTER UPDATE OF run_by, set_aside ON readouts
BEGIN
    DELETE FROM card_waits WHERE team_id IN (OLD.run_by, NEW.run_by);
    INSERT INTO card_waits SELECT * FROM teams_with_unread_cards WHERE id IN (OLD.run_by, NEW.run_by);
END;

CREATE TRIGGER card_waits_follow_checkpoint AFTER UPDATE OF kind ON checkpoints WHEN OLD.kind != NEW.kind
BEGIN
    INSERT INTO card_waits SELECT * FROM teams_with_unread_cards
    WHERE id IN (SELECT team_id FROM team_cards WHERE contest_id = NEW.contest_id)
    ON CONFLICT DO UPDATE SET checked = 0;
END;

-- The opening stands in for a missing start.
CREATE TRIGGER card_waits_follow_opening AFTER UPDATE OF open_from ON contests WHEN OLD.open_from != NEW.open_from
BEGIN
    INSERT INTO card_waits SELECT * FROM teams_with_unread_cards
    WHERE id IN (SELECT id FROM teams WHERE contest_id = NEW.id AND start_dt IS NULL)
    ON CONFLICT DO UPDATE SET checked = 0;
END;

-- How many reads and radio punches each contest has, to hold it to its limits without counting them.

CREATE TABLE card_counts (
    contest_id    TEXT PRIMARY KEY REFERENCES contests ON DELETE CASCADE,
    readouts      INTEGER NOT NULL,
    radio_punches INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO card_counts
SELECT id, (SELECT count(*) FROM readouts WHERE contest_id = c.id), (SELECT count(*) FROM radio_punches WHERE contest_id = c.id)
FROM contests AS c;

CREATE TRIGGER read_is_counted AFTER INSERT ON readouts
BEGIN
    INSERT INTO card_counts VALUES (NEW.contest_id, 1, 0) ON CONFLICT DO UPDATE SET readouts = readouts + 1;
END;

CREATE TRIGGER read_is_uncounted AFTER DELETE ON readouts
BEGIN
    UPDATE card_counts SET readouts = readouts - 1 WHERE contest_id = OLD.contest_id;
END;

CREATE TRIGGER radio_punch_is_counted AFTER INSERT ON radio_punches
BEGIN
    INSERT INTO card_counts VALUES (NEW.contest_id, 0, 1) ON CONFLICT DO UPDATE SET radio_punches = radio_punches + 1;
END;

CREATE TRIGGER radio_punch_is_uncounted AFTER DELETE ON radio_punches
BEGIN
    UPDATE card_counts SET radio_punches = radio_punches - 1 WHERE contest_id = OLD.contest_id;
END;

-- Reads a page at a time, and those of one team in a result list, which all have the card 0.

CREATE INDEX readouts_in_order ON readouts (contest_id);

DROP INDEX readouts_by_card;
CREATE INDEX readouts_by_card ON readouts (contest_id, card, team_id);

-- Whether a read has a warning, for sportident/actions/read_lists.py. The triggers empty it when that may have changed.

ALTER TABLE readouts ADD COLUMN warned INTEGER;

CREATE INDEX readouts_by_warning ON readouts (contest_id, warned);
CREATE INDEX unchecked_readouts ON readouts (warned) WHERE warned IS NULL;

-- A later read of a card can settle the warning of an earlier one.
CREATE TRIGGER warnings_follow_read AFTER UPDATE OF team_id, set_aside, run_by, old_punches ON readouts
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = NEW.contest_id AND card = NEW.card AND team_id IS NEW.team_id;
    UPDATE readouts SET warned = NULL WHERE team_id = OLD.team_id;
END;

CREATE TRIGGER warnings_follow_start AFTER UPDATE OF start_dt ON teams WHEN OLD.start_dt IS NOT NEW.start_dt
BEGIN
    UPDATE readouts SET warned = NULL WHERE run_by = NEW.id;
END;

-- A result list's read goes with its team, and takes its clock signs along.
CREATE TRIGGER warnings_follow_deleted_read AFTER DELETE ON readouts WHEN OLD.team_id IS NOT NULL
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = OLD.contest_id AND warned NOT NULL;
END;

CREATE TRIGGER warnings_follow_contest AFTER UPDATE OF open_from, time_zone ON contests
WHEN (OLD.open_from, OLD.time_zone) != (NEW.open_from, NEW.time_zone)
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = NEW.id AND warned NOT NULL;
END;

CREATE TRIGGER warnings_follow_new_checkpoint AFTER INSERT ON checkpoints
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = NEW.contest_id AND warned NOT NULL;
END;

CREATE TRIGGER warnings_follow_checkpoint AFTER UPDATE OF code, kind ON checkpoints
WHEN (OLD.code, OLD.kind) != (NEW.code, NEW.kind)
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = NEW.contest_id AND warned NOT NULL;
END;

CREATE TRIGGER warnings_follow_deleted_checkpoint AFTER DELETE ON checkpoints
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = OLD.contest_id AND warned NOT NULL;
END;

CREATE TRIGGER warnings_follow_new_station AFTER INSERT ON stations
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = NEW.contest_id AND warned NOT NULL;
END;

CREATE TRIGGER warnings_follow_deleted_station AFTER DELETE ON stations
BEGIN
    UPDATE readouts SET warned = NULL WHERE contest_id = OLD.contest_id AND warned NOT NULL;
END;

-- What each station's clock signs add up to: `Tally` in sportident/rules/clock_errors.py. Where the signs have changed
-- since, `tally_json` is NULL. Readers then work it out, and the next read of a card stores it.

CREATE TABLE clock_tallies (
    contest_id TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    station    TEXT NOT NULL,
    tally_json TEXT,
    cards      INTEGER NOT NULL DEFAULT 0,  -- how many agree in blaming it
    PRIMARY KEY (contest_id, station)
) STRICT, WITHOUT ROWID;

INSERT INTO clock_tallies (contest_id, station) SELECT DISTINCT contest_id, station FROM clock_signs;

DROP INDEX clock_signs_by_contest;
CREATE INDEX clock_signs_by_station ON clock_signs (contest_id, station, card);

CREATE TRIGGER clock_sign_added AFTER INSERT ON clock_signs
BEGIN
    INSERT INTO clock_tallies (contest_id, station) VALUES (NEW.contest_id, NEW.station)
    ON CONFLICT DO UPDATE SET tally_json = NULL;
END;

CREATE TRIGGER clock_sign_removed AFTER DELETE ON clock_signs
BEGIN
    UPDATE clock_tallies SET tally_json = NULL WHERE contest_id = OLD.contest_id AND station = OLD.station;
END;

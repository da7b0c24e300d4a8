-- Duels keep a copy of their teams' names, and outlive their contest. One that hid people's names leaves word of that.
ALTER TABLE prediction_instances ADD COLUMN keeps_names_hidden INTEGER NOT NULL DEFAULT 0;
CREATE TRIGGER duels_keep_names_hidden BEFORE DELETE ON contests WHEN NOT old.show_names BEGIN
    UPDATE prediction_instances SET keeps_names_hidden = 1 WHERE contest_id = old.id;
END;

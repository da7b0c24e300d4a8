-- Large corrections, which are stored a few teams at a time.

-- Set while a correction is under way: the last revision that was shown before it.
ALTER TABLE contests ADD COLUMN settled_revision INTEGER;
CREATE INDEX contests_being_corrected ON contests (id) WHERE settled_revision IS NOT NULL;

-- The parts of a correction that are still to do, in their order.
CREATE TABLE corrections (
    seq          INTEGER PRIMARY KEY,
    contest_id   TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    work         TEXT NOT NULL,
    user_id      TEXT REFERENCES users ON DELETE SET NULL,
    reason       TEXT,
    details_json TEXT NOT NULL
) STRICT;

-- The teams, reads or cards that a part has yet to reach.
CREATE TABLE correction_items (
    correction INTEGER NOT NULL REFERENCES corrections ON DELETE CASCADE,
    place      INTEGER NOT NULL,
    item       TEXT NOT NULL,
    PRIMARY KEY (correction, place)
) STRICT, WITHOUT ROWID;
CREATE INDEX correction_items_by_item ON correction_items (correction, item);

-- Like `structure_revision`, but it leaves out a late visit that only takes its points from one of the latest markings.
ALTER TABLE contests ADD COLUMN reshaped_revision INTEGER NOT NULL DEFAULT 0;
UPDATE contests SET reshaped_revision = structure_revision;

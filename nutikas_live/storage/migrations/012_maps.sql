-- A contest's own map, GPS tracks, live tracking and GPS punching. No total changes.

-- Contests that were made from one template share a map. One that no contest names is removed, a little at a time.
CREATE TABLE maps (
    id           TEXT PRIMARY KEY,
    corners_json TEXT NOT NULL,
    min_zoom     INTEGER NOT NULL,
    max_zoom     INTEGER NOT NULL
) STRICT;

CREATE TABLE map_tiles (
    map_id TEXT NOT NULL REFERENCES maps,
    zoom   INTEGER NOT NULL,
    x      INTEGER NOT NULL,
    y      INTEGER NOT NULL,
    image  BLOB NOT NULL,
    UNIQUE (map_id, zoom, x, y)
) STRICT;

ALTER TABLE contests ADD COLUMN map_id TEXT REFERENCES maps;
ALTER TABLE contests ADD COLUMN gps_punching INTEGER NOT NULL DEFAULT 0;
ALTER TABLE contests ADD COLUMN gps_radius INTEGER NOT NULL DEFAULT 25;
-- Spectators see positions this many seconds late. If it is null, they see none.
ALTER TABLE contests ADD COLUMN tracking_delay INTEGER;
-- Raised when a track is added or deleted, which changes no standings.
ALTER TABLE contests ADD COLUMN track_revision INTEGER NOT NULL DEFAULT 0;

-- Null unless GPS made the visit.
ALTER TABLE markings ADD COLUMN source TEXT;
ALTER TABLE sent_scans ADD COLUMN source TEXT;

-- Uploaded tracks. One that an organiser uploaded has no member.
CREATE TABLE track_files (
    id           TEXT PRIMARY KEY,
    team_id      TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    user_team_id TEXT REFERENCES user_teams ON DELETE CASCADE,
    fixes        INTEGER NOT NULL,
    metres       INTEGER NOT NULL,
    first_dt     INTEGER NOT NULL,
    last_dt      INTEGER NOT NULL,
    packed       BLOB NOT NULL
) STRICT;
CREATE INDEX track_files_by_team ON track_files (team_id);
CREATE INDEX track_files_by_member ON track_files (user_team_id);

-- A member who sends positions. An id is never used twice, since fixes wait in memory under it.
CREATE TABLE trackers (
    id           INTEGER PRIMARY KEY AUTOINCREMENT,
    contest_id   TEXT NOT NULL,
    team_id      TEXT NOT NULL,
    user_team_id TEXT NOT NULL UNIQUE REFERENCES user_teams ON DELETE CASCADE,
    token        TEXT NOT NULL UNIQUE,
    fixes        INTEGER NOT NULL,
    review_at    INTEGER,  -- when to look again at a pass that was not over
    review_from  INTEGER   -- and when that pass began
) STRICT;
CREATE INDEX trackers_by_contest ON trackers (contest_id);
CREATE INDEX trackers_by_team ON trackers (team_id);
CREATE INDEX trackers_to_review ON trackers (review_at) WHERE review_at IS NOT NULL;

-- Positions are in millionths of a degree. A rough fix may help a search, but draws no line and punches nothing.
CREATE TABLE fixes (
    tracker_id  INTEGER NOT NULL REFERENCES trackers ON DELETE CASCADE,
    dt          INTEGER NOT NULL,
    lat         INTEGER NOT NULL,
    lon         INTEGER NOT NULL,
    rough       INTEGER NOT NULL,
    received_at INTEGER NOT NULL,
    PRIMARY KEY (tracker_id, dt)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER tracks_go_with_their_account AFTER UPDATE OF user_id ON user_teams
WHEN OLD.user_id IS NOT NULL AND NEW.user_id IS NULL
BEGIN
    DELETE FROM track_files WHERE user_team_id = NEW.id;
    DELETE FROM trackers WHERE user_team_id = NEW.id;
    UPDATE contests SET track_revision = track_revision + 1
    WHERE id = (SELECT contest_id FROM teams WHERE id = NEW.team_id);
END;

-- The best route found for a team's distance, and a hash of the question that it answers.
CREATE TABLE best_routes (
    team_id    TEXT PRIMARY KEY REFERENCES teams ON DELETE CASCADE,
    question   TEXT NOT NULL,
    route_json TEXT NOT NULL
) STRICT;

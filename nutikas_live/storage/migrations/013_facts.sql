-- A result follows from facts and decisions. What is stored of it stays as it is: see `results_to_keep`.

ALTER TABLE teams ADD COLUMN finish_in_doubt INTEGER NOT NULL DEFAULT 0;
ALTER TABLE frozen_teams ADD COLUMN finish_in_doubt INTEGER NOT NULL DEFAULT 0;
ALTER TABLE contests DROP COLUMN late_scans;

-- SQLite cannot drop a last column that follows a comment with a comma in it, so another column is made the last.
ALTER TABLE prediction_instances RENAME COLUMN kickoff_at TO former_kickoff_at;
ALTER TABLE prediction_instances ADD COLUMN kickoff_at INTEGER;
UPDATE prediction_instances SET kickoff_at = former_kickoff_at;
ALTER TABLE prediction_instances DROP COLUMN audit_seq;
ALTER TABLE prediction_instances DROP COLUMN former_kickoff_at;

-- Every report of a visit, whatever became of it. rogaine/model/visits.py explains the columns.
CREATE TABLE facts (
    seq           INTEGER PRIMARY KEY,  -- the order of arrival
    id            TEXT NOT NULL UNIQUE,
    contest_id    TEXT NOT NULL,
    team_id       TEXT NOT NULL REFERENCES teams,
    checkpoint_id TEXT NOT NULL,
    user_team_id  TEXT,
    dt            INTEGER NOT NULL,
    claimed_dt    INTEGER NOT NULL,
    received_at   INTEGER NOT NULL,
    clock_error   INTEGER,
    lat           TEXT,
    lon           TEXT,
    source        TEXT,
    scan_id       TEXT,
    card          INTEGER,
    counted       INTEGER NOT NULL DEFAULT 0,
    for_all       INTEGER NOT NULL DEFAULT 0,
    moved         INTEGER NOT NULL DEFAULT 0,
    typed_score   INTEGER,
    pinned        INTEGER NOT NULL DEFAULT 0,
    obstacle      TEXT,
    unknown_text  TEXT,
    marking_type  INTEGER NOT NULL DEFAULT 0,
    flags         TEXT NOT NULL DEFAULT '',
    outcome       TEXT NOT NULL CHECK (outcome IN ('accepted', 'held', 'rejected')),
    reason        TEXT,
    counts        INTEGER NOT NULL DEFAULT 0,
    score         INTEGER NOT NULL DEFAULT 0,
    bonus         INTEGER NOT NULL DEFAULT 0,
    revision      INTEGER NOT NULL DEFAULT 0,  -- 0 unless it is a marking
    checkpoint    TEXT AS (nullif(checkpoint_id, '')),
    UNIQUE (team_id, scan_id),
    FOREIGN KEY (team_id, user_team_id) REFERENCES user_teams (team_id, id),
    FOREIGN KEY (contest_id, checkpoint) REFERENCES checkpoints (contest_id, id)
) STRICT;

CREATE TEMP TABLE moved_markings AS
SELECT DISTINCT after_json ->> 'id' AS id FROM audit
WHERE action = 'marking.update' AND (
    before_json ->> 'dt' != after_json ->> 'dt' OR before_json ->> 'teamId' != after_json ->> 'teamId'
    OR before_json ->> 'checkPointId' != after_json ->> 'checkPointId'
);

CREATE INDEX sent_scans_by_marking ON sent_scans (marking_id);

INSERT INTO facts (
    seq, id, contest_id, team_id, checkpoint_id, user_team_id, dt, claimed_dt, received_at, clock_error, lat, lon,
    source, scan_id, card, counted, for_all, moved, obstacle, marking_type, flags, outcome, reason, counts, score,
    bonus, revision
)
SELECT m.seq, m.id, m.contest_id, m.team_id, m.checkpoint_id, m.user_team_id, m.dt, m.claimed_dt, m.received_at,
       m.clock_error, m.lat, m.lon, m.source, s.scan_id, m.card, m.counted, m.for_all,
       m.id IN (SELECT id FROM moved_markings), iif(s.reason = 'organiser', s.reason, NULL), m.marking_type, m.flags,
       coalesce(s.outcome, 'accepted'), s.reason,
       (m.counted OR NOT instr(m.flags, 'outsideRace')) AND NOT instr(m.flags, 'oneMember'), m.score, m.bonus,
       m.revision
FROM markings AS m LEFT JOIN sent_scans AS s
    ON s.rowid = (SELECT max(rowid) FROM sent_scans WHERE marking_id = m.id AND +team_id = m.team_id);

-- The scans with no marking. One that was accepted has had its marking given to another team.
INSERT INTO facts (
    id, contest_id, team_id, checkpoint_id, user_team_id, dt, claimed_dt, received_at, clock_error, lat, lon, source,
    scan_id, obstacle, unknown_text, flags, outcome, reason
)
SELECT s.id, s.contest_id, s.team_id, coalesce(c.id, ''), u.id, s.dt, s.claimed_dt, s.received_at, s.clock_error,
       s.lat, s.lon, s.source, s.scan_id,
       CASE
           WHEN s.outcome = 'accepted' THEN 'organiser'
           WHEN s.checkpoint_id IS NULL AND s.among_guesses THEN 'amongGuesses'
           WHEN s.checkpoint_id IS NULL AND s.received_at >= k.open_to THEN 'afterClose'
           WHEN s.checkpoint_id IS NULL AND s.received_at < k.open_from THEN 'beforeOpening'
           WHEN s.reason NOT IN ('unknownText', 'notStarted', 'alreadyStarted', 'finishBeforeStart') THEN s.reason
       END,
       s.unknown_text,
       trim(iif(s.reason = 'afterFinish' AND c.kind NOT IN (2, 3), 'late', '') || iif(s.after_reveal, ' afterReveal', '')),
       iif(s.outcome = 'accepted', 'rejected', s.outcome), iif(s.outcome = 'accepted', 'organiser', s.reason)
FROM sent_scans AS s
JOIN teams AS t ON t.id = s.team_id
JOIN contests AS k ON k.id = s.contest_id
LEFT JOIN checkpoints AS c ON c.id = s.checkpoint_id
LEFT JOIN user_teams AS u ON u.id = s.user_team_id AND u.team_id = s.team_id
WHERE NOT EXISTS (SELECT 1 FROM markings WHERE id = s.marking_id AND team_id = s.team_id)
ORDER BY s.rowid;

-- The punches whose marking an organiser has deleted, or has given to another team or checkpoint.
INSERT INTO facts (id, contest_id, team_id, checkpoint_id, dt, claimed_dt, received_at, card, obstacle, outcome, reason)
SELECT 'punch of ' || o.marking_id, o.contest_id, o.team_id, o.checkpoint_id, o.punched_at, o.punched_at, o.punched_at,
       o.card, 'organiser', 'rejected', 'organiser'
FROM overruled_punches AS o JOIN checkpoints AS c ON c.id = o.checkpoint_id
WHERE NOT EXISTS (SELECT 1 FROM markings WHERE id = o.marking_id AND card = o.card AND checkpoint_id = o.checkpoint_id);

CREATE INDEX facts_by_revision ON facts (contest_id, revision);

-- The starts and finishes that organisers have set. Of a team's, the last of each kind stands.
CREATE TABLE set_times (
    seq      INTEGER PRIMARY KEY,
    id       TEXT NOT NULL UNIQUE,
    team_id  TEXT NOT NULL REFERENCES teams ON DELETE CASCADE,
    kind     INTEGER NOT NULL CHECK (kind IN (2, 3)),
    set_by   TEXT NOT NULL CHECK (set_by IN ('typed', 'massStart', 'counted', 'pinned')),
    dt       INTEGER,
    fact_id  TEXT,
    class_id TEXT REFERENCES classes ON DELETE SET NULL,
    CHECK ((dt IS NULL) != (fact_id IS NULL))
) STRICT;
CREATE INDEX set_times_by_team ON set_times (team_id);
CREATE INDEX set_times_by_class ON set_times (class_id) WHERE class_id IS NOT NULL;

INSERT INTO set_times (id, team_id, kind, set_by, dt, class_id)
SELECT '3 ' || m.team_id, m.team_id, 3, 'massStart', m.dt, m.class_id
FROM mass_starts AS m JOIN teams AS t ON t.id = m.team_id AND t.start_dt = m.dt ORDER BY m.seq;

CREATE TEMP TABLE stored_times AS
SELECT id AS team_id, 3 AS kind, start_dt AS dt, 'startDT' AS field FROM teams WHERE start_dt IS NOT NULL
UNION ALL SELECT id, 2, finish_dt, 'finishDT' FROM teams WHERE finish_dt IS NOT NULL;

-- Those that the audit trail shows to have been typed, and those that no marking gives.
INSERT OR IGNORE INTO set_times (id, team_id, kind, set_by, dt)
SELECT kind || ' ' || team_id, team_id, kind, 'typed', dt FROM stored_times AS s
WHERE (team_id, kind, dt) IN (
    SELECT team_id, 3, unixepoch(after_json ->> 'startDT') FROM audit
    WHERE action = 'team.update' AND before_json ->> 'startDT' IS NOT after_json ->> 'startDT'
    UNION SELECT team_id, 2, unixepoch(after_json ->> 'finishDT') FROM audit
    WHERE action = 'team.update' AND before_json ->> 'finishDT' IS NOT after_json ->> 'finishDT'
) OR NOT EXISTS (
    SELECT 1 FROM markings AS m CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id
    WHERE m.team_id = s.team_id AND m.dt = s.dt AND c.kind = s.kind
);

INSERT OR IGNORE INTO set_times (id, team_id, kind, set_by, fact_id)
SELECT s.kind || ' ' || s.team_id, s.team_id, s.kind, 'counted', m.id FROM stored_times AS s
CROSS JOIN markings AS m ON m.team_id = s.team_id AND m.dt = s.dt AND m.counted
CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id AND c.kind = s.kind;

-- The starts and finishes that an organiser has emptied stay left out.
UPDATE facts SET obstacle = 'organiser' WHERE seq IN (
    SELECT m.seq FROM audit AS a
    CROSS JOIN markings AS m ON m.team_id = a.team_id AND m.received_at <= a.at
    CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id AND c.kind IN (2, 3)
    WHERE a.action = 'team.update'
    AND a.before_json ->> iif(c.kind = 3, 'startDT', 'finishDT') IS NOT NULL
    AND a.after_json ->> iif(c.kind = 3, 'startDT', 'finishDT') IS NULL
    AND (m.team_id, c.kind, m.dt) NOT IN (SELECT team_id, kind, dt FROM stored_times)
);
UPDATE facts SET counted = 0 WHERE obstacle IS NOT NULL;

-- By how much the totals that an organiser typed differed from the judge's.
CREATE TABLE typed_totals (
    team_id     TEXT PRIMARY KEY REFERENCES teams ON DELETE CASCADE,
    score       INTEGER NOT NULL,
    bonus       INTEGER NOT NULL,
    penalty     INTEGER NOT NULL,
    final_score INTEGER NOT NULL,
    floor       INTEGER NOT NULL,  -- no total falls below this
    over_time   INTEGER NOT NULL,  -- the team was past its cut-off when the final score was typed
    until_start INTEGER NOT NULL,  -- they stand in for markings that wait for a start
    while_sum   INTEGER,           -- the final score's holds only while the other three add up to this
    lacks_required INTEGER,        -- in place of the judge's word
    from_upgrade   INTEGER NOT NULL
) STRICT;

-- Teams whose results were stored under other rules. SQL cannot judge them, so the server pins each when it starts.
CREATE TABLE results_to_keep (
    team_id TEXT PRIMARY KEY REFERENCES teams ON DELETE CASCADE,
    typed   INTEGER NOT NULL  -- an edit of the team or of a marking may have set its totals
) STRICT, WITHOUT ROWID;
INSERT INTO results_to_keep SELECT id, id IN (
    SELECT team_id FROM audit WHERE team_id IS NOT NULL AND (
        action IN ('marking.update', 'marking.delete') OR action IN ('team.create', 'team.update') AND EXISTS (
            SELECT 1 FROM json_each(after_json) WHERE key IN ('score', 'bonus', 'penalty', 'finalScore')
            AND value != coalesce(before_json ->> key, 0)
        )
    )
) FROM teams;

DROP VIEW live_markings;
DROP TABLE markings;
DROP TABLE sent_scans;
DROP TABLE overruled_punches;
DROP TABLE mass_starts;
DROP TABLE moved_markings;
DROP TABLE stored_times;

CREATE INDEX held_scans ON facts (contest_id) WHERE outcome = 'held';

-- Written with `!=`, so that SQLite takes a reader's own bound on the revision for its search of the index.
CREATE VIEW markings AS SELECT * FROM facts WHERE revision != 0;

CREATE VIEW live_markings AS
SELECT m.contest_id, m.revision, m.seq, m.id, m.team_id, t.name AS team_name, m.dt, m.score, c.kind, m.checkpoint_id,
       m.bonus, m.counts, instr(m.flags, 'oneMember') > 0 AS one_member
FROM markings AS m
CROSS JOIN teams AS t ON t.id = m.team_id
CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id;

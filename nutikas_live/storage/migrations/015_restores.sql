-- After a restore, a contest keeps its routes secret until an organiser has checked it. No total changes.

-- Until that check, the time after which the contest's changes may have been lost.
ALTER TABLE contests ADD COLUMN restored_from INTEGER;

-- An older version's backup that no server has run on is being restored now. It does not say when it was taken.
INSERT OR IGNORE INTO secrets
SELECT 'copied at', '0' FROM secrets WHERE name = 'backup' AND NOT EXISTS (SELECT 1 FROM server_runs);

-- A result is withdrawn by one more version, which repeats its score.
ALTER TABLE pool_results ADD COLUMN is_withdrawal INTEGER NOT NULL DEFAULT 0;
-- Whether the match is locked while this version is its latest.
ALTER TABLE pool_results ADD COLUMN locks_match INTEGER NOT NULL DEFAULT 1;

-- Set by an account's first role, whose password link shows who holds the account. It outlasts the role.
ALTER TABLE users ADD COLUMN has_had_role INTEGER NOT NULL DEFAULT 0;
UPDATE users SET has_had_role = 1 WHERE is_admin OR id IN (SELECT user_id FROM organisers);

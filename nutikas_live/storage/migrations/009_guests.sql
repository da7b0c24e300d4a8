-- A guest is a row of `users` that is limited to racing, and has neither an email nor a password.

-- The first name that a guest joined under. Whoever gives it again, with the team's code, is the same member.
ALTER TABLE user_teams ADD COLUMN guest_name TEXT;
-- This member entered the team as a guest, so the team counts towards the limit of such teams.
ALTER TABLE user_teams ADD COLUMN entered_as_guest INTEGER NOT NULL DEFAULT 0;

-- Who may use a user-team besides the account in its `user_id`: guests, and an account that cannot be put there
-- because it is in the team already. `user_teams.guest_id` now only tells that a lobby made the team.
CREATE TABLE holders (
    user_team_id TEXT NOT NULL REFERENCES user_teams ON DELETE CASCADE,
    user_id      TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
    UNIQUE (user_team_id, user_id)
) STRICT;
CREATE INDEX holders_by_user ON holders (user_id);

CREATE TRIGGER guest_goes_with_its_last_team AFTER DELETE ON holders
WHEN NOT EXISTS (SELECT 1 FROM holders WHERE user_id = OLD.user_id)
BEGIN
    DELETE FROM users WHERE id = OLD.user_id AND limited_to = 'racing';
END;

-- A lobby's guest has the id of its participant.
CREATE TRIGGER guest_goes_with_its_lobby AFTER DELETE ON lobby_participants
BEGIN
    DELETE FROM users WHERE id = OLD.id AND limited_to = 'racing';
END;

INSERT INTO users
SELECT id, 'GUEST ' || id, '', name, '', '', joined_at, 0, 0, 0, 'racing' FROM lobby_participants
WHERE id IN (SELECT guest_id FROM user_teams);

INSERT INTO holders SELECT id, guest_id FROM user_teams WHERE guest_id IN (SELECT id FROM users);

UPDATE user_teams SET guest_name = (SELECT first_name FROM users WHERE id = guest_id) WHERE guest_id IS NOT NULL;

"""Season challenges: collecting goals or points over months, with tiers, badges and a live leaderboard."""

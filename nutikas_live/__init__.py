"""Nutikas Live: a self-hosted live leaderboard for rogaines."""

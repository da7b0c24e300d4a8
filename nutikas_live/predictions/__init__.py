"""Prediction pools: friends pick the winners of a tournament's matches, or of duels between a contest's teams."""

"""The JSON routes, under /api/challenges, and the socket."""

"""The JSON routes, under /api/predictions."""

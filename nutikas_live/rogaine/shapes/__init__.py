"""Requests and replies as they travel, with the names that the API gives them."""

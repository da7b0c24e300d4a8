"""The pages of prediction pools. Each calls the action that its API route calls."""

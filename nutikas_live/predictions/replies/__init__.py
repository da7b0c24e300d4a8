"""What the routes of prediction pools answer, and how rows become that."""

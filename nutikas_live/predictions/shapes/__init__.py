"""What the routes of prediction pools take and answer, and how rows become that."""

"""One function for each thing a user does. Each is a transaction: permission, change, audit and announcement."""

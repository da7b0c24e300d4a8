"""Group lobbies: a class joins with a code and no accounts, gets ready, and starts together."""

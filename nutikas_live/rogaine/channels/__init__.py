"""What a contest's sockets send, from the server and from a relay."""

"""The JSON routes and the two sockets."""

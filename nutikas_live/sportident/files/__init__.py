"""Files of read-outs."""

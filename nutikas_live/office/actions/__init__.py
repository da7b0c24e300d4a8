"""Imports: what a file would change, and changing it."""

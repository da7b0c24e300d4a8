"""Rogaine: a timed team race to visit as many checkpoints as possible, in any order."""

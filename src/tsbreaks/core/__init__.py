"""Compiled numerical routines that take and return arrays. Their callers check the input."""

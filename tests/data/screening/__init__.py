"""Tests of the checks of a table."""

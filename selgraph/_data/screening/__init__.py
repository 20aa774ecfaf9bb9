"""Screens a table for what would make its network wrong without an error.

`screen.py` runs every check, once, on the `FinalTable`: the rows and columns that enter the network
or one group's network. No check asks which reader, interface or treatment of missing values led
there, so none can lapse on one of those routes. Each other file here holds one check.

A check changes nothing. It returns notes, or refuses a table that has no network at all.
"""

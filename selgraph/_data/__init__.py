"""From what the user holds to a checked sample."""

"""The Python end of the R package. It takes and gives bytes, so any transport can carry it."""

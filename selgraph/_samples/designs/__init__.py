"""How the rows were collected, and so how they depend on each other. One file a design."""

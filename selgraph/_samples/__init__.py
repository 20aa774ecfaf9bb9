"""From rows of numbers to a `Sample`: a matrix, an effective n, and the units that vary."""

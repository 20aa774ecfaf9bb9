"""What every layer uses: errors, notes, checks of arguments, seeds and the machine."""

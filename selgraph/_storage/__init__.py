"""The format of saved results, and the migrations that keep older files opening."""

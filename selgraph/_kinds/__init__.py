"""Each kind of data becomes a matrix, the rows' influence on it, and an effective n."""

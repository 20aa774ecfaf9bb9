"""Results in words and tables: summaries, notes, the methods paragraph, HTML and LaTeX."""

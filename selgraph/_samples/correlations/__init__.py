"""How a correlation is estimated, and each row's influence on it. One file a kind."""

"""From an estimate to tests and intervals for edges, centralities and contrasts."""

"""From the table that a user holds to checked data: nodes, covariates, groups and a sample."""

"""The paper's engine, which adjusts precision entries. Its numbers must not change."""

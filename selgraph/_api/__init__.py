"""The public models and results. They connect the layers below, and label what those return."""

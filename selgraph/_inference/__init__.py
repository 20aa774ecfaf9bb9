"""The engines that adjust a refit for selection. They know no method's name."""

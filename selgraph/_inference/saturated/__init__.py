"""The engine of the edgewise method: every pair is estimated, and selection leaves a gap."""

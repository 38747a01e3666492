"""The unknowns of a path, fitted to measured curves. Nothing here knows of faults."""

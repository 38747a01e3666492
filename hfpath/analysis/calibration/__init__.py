"""A description fitted to measurements of its healthy path."""

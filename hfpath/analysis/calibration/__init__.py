"""A description fitted to measurements of its healthy path.

The fit itself is in ``analysis/path_fit/``. Here are its arguments, its result and its warnings.
"""

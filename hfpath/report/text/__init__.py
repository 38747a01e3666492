"""A simulation's verdict, and the wording that the views share."""

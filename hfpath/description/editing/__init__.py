"""Adding, removing and renaming the elements of a description, with every reference kept."""

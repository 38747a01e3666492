"""Adding, removing and renaming the elements of a description, with every reference kept.

An edit works on a copy of the tree. It first binds each reference and address to the element that
it means, and afterwards spells it anew (``tracked_tree.py``). What may be added follows from the
grammar. A new attribute that names another element needs a line in ``name_kinds.py``, and a new
element may need starting values in ``new_elements.py``.
"""

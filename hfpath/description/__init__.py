"""From XML to a path."""

# The grammar needs the class of every element, and the roots import them all.
import hfpath.description.roots  # noqa: F401

__all__: list[str] = []

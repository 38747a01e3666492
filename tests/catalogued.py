"""Shipped hardware as models."""

from hfpath.description.hardware import KINDS, check_definition
from hfpath.description.library import Library


def entry(name):
    library = Library()
    return check_definition(library.lookup(name, *KINDS), library)


def names(kind):
    return [tag.name("id") for tag in Library().entries(kind)]

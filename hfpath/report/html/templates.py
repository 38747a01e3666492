"""The templates of the report and its parts."""

from __future__ import annotations

from jinja2 import Environment, PackageLoader, StrictUndefined

from hfpath.report.text import wording

TEMPLATES = Environment(
    loader=PackageLoader(__package__, "assets"), autoescape=True, undefined=StrictUndefined
)
TEMPLATES.trim_blocks = TEMPLATES.lstrip_blocks = True
TEMPLATES.globals["wording"] = wording

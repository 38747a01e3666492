"""hfpath catalog: list the named conductors, towers, cables and components, or show one."""

from __future__ import annotations

import argparse

from hfpath.cli.output import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "name",
        nargs="?",
        metavar="NAME",
        help="an entry to show, in Latin or Cyrillic letters; part of a name, or words "
        "such as '795 ACSR', lists the matches",
    )
    parser.add_argument(
        "--kind", metavar="KIND", help="only conductor, tower, coax, cable, trap or filter"
    )
    parser.add_argument(
        "--include",
        action="append",
        default=[],
        metavar="FILE",
        help="add the definitions of your own catalogue or path description; may be repeated",
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.description import entries
    from hfpath.description.document import xml_text

    library = entries.open_library(args.include)
    found = entries.select(library, args.kind, args.name)
    own = set(library.own)
    if args.json:
        described = [
            {
                "kind": tag.kind,
                "id": tag.name("id"),
                "source": tag.attributes.get("source"),
                "file": tag.file if tag in own else None,
                "attributes": entries.figures(tag),
                "xml": xml_text(tag),
            }
            for tag in found
        ]
        print_json({"entries": described})
    elif args.name is not None and len(found) == 1:
        print(xml_text(found[0]))
    else:
        rows = (
            (t.kind, t.name("id"), entries.summary(t) + (f" (from {t.file})" if t in own else ""))
            for t in found
        )
        print_table(("kind", "id", "main figures"), rows, left=3)
    return 0

"""``hfpath doctor``: check the installation."""

from __future__ import annotations

import argparse
from dataclasses import asdict

from hfpath.cli.output import print_json, print_table
from hfpath.errors import SimulatorError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Runs a trial path in ngspice. Exit status 3 if something needed is missing or broken."
    )


def run(args: argparse.Namespace) -> int:
    from hfpath.analysis.doctor import examine

    findings = examine()
    healthy = all(finding.ok for finding in findings if finding.required)
    if args.json:
        print_json({"ok": healthy, "checks": [asdict(finding) for finding in findings]})
    else:
        rows = (
            [f.subject, "ok" if f.ok else "FAILED" if f.required else "absent", f.detail]
            for f in findings
        )
        print_table(["part", "state", "detail"], rows, left=3)
    return 0 if healthy else SimulatorError.exit_status

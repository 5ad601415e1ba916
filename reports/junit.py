"""Test cases as JUnit XML."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from xml.etree import ElementTree

from kincheck.reports.document import Case
from kincheck.reports.words import printable

_COUNTED = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def junit(cases: Sequence[Case]) -> str:
    root = ElementTree.Element("testsuites", _counts(cases), name="kincheck")
    for name, group in groupby(cases, key=lambda case: printable(case.suite)):
        own = list(group)
        suite = ElementTree.SubElement(root, "testsuite", _counts(own), name=name)
        for case in own:
            element = ElementTree.SubElement(
                suite, "testcase", classname=name, name=printable(case.name)
            )
            message = printable(case.message)
            if case.outcome != "passed":
                ElementTree.SubElement(
                    element, case.outcome, message=message.partition("\n")[0]
                ).text = message
            elif message:
                ElementTree.SubElement(element, "system-out").text = message
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"


def _counts(cases: Sequence[Case]) -> dict[str, str]:
    outcomes: list[str] = [case.outcome for case in cases]
    return {"tests": str(len(cases))} | {
        key: str(outcomes.count(own)) for key, own in _COUNTED.items()
    }

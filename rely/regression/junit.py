"""The JUnit XML report that CI servers read."""

from collections import Counter
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rely.regression.case import Case
from rely.report.text import diagnostic_lines, printable

_TAGS = {"failed": "failure", "error": "error"}


def junit_text(cases: Sequence[Case]) -> str:
    counts = Counter(case.verdict for case in cases)
    totals = {
        "tests": str(len(cases)),
        "failures": str(counts["failed"]),
        "errors": str(counts["error"]),
        "time": f"{sum(case.seconds for case in cases):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", {"name": "rely", "skipped": "0", **totals})
    for case in cases:
        names = {"classname": "rely", "name": case.deck.as_posix(), "time": f"{case.seconds:.3f}"}
        element = SubElement(suite, "testcase", names)
        if case.verdict in _TAGS:
            lines = explanation(case)
            SubElement(element, _TAGS[case.verdict], {"message": lines[0]}).text = "\n".join(lines)
    indent(root)
    text = printable(tostring(root, encoding="unicode")).replace("\ufffe", "?").replace("\uffff", "?")
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n'


def explanation(case: Case) -> list[str]:
    messages = [line for diagnostic in case.diagnostics for line in diagnostic_lines(diagnostic)]
    return [*(printable(str(difference)) for difference in case.differences), *messages]

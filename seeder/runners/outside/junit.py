"""A runner's JUnit XML as test outcomes."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from plc_sim.testing.review import is_unreviewed
from plc_sim.text.decoding import declared_encoding
from seeder.runners.interface import Failure, TestOutcome

#: The `type` by which an `<error>` says that the program stopped, and not the harness.
_STOPS: dict[str, Literal["runtime-error", "watchdog"]] = {"runtime-error": "runtime-error", "watchdog": "watchdog"}
#: Written by runners that repeat a test until it passes.
_RETRIES = ("flakyFailure", "flakyError")
#: The note of such a test. It is a failure on the original, and finds no seed.
FLAKY = "it failed, and passed when the runner repeated it"

# XML 1.0 forbids these even as references, but runners copy them from a failing test's output, colour codes above all.
_FORBIDDEN = re.compile(
    r"[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);|&#x0*(?i:[0-8bcef]|1[0-9a-f]);"
)


@dataclass(frozen=True)
class Results:
    tests: tuple[TestOutcome, ...] = ()
    #: Why the run proves nothing.
    error: str | None = None


def read_junit(content: bytes) -> Results:
    try:
        root = ElementTree.fromstring(_FORBIDDEN.sub("\ufffd", _decoded(content)).lstrip())
    except (ParseError, DefusedXmlException, ValueError, LookupError) as error:
        return Results(error=f"its results are not valid XML: {error}")
    tests, errors = [], []
    seen: Counter[tuple[str, str]] = Counter()
    for suite, case in _cases(root):
        name = case.get("name") or "unnamed"
        if (group := case.get("classname")) and group != suite:
            name = f"{group}.{name}"
        while seen[suite, name]:
            seen[suite, name] += 1
            name += f" ({seen[suite, name]})"
        seen[suite, name] = 1
        tests.append(replace(_outcome(suite, name, case), unreviewed=is_unreviewed(case.get("name", ""), None)))
        errors += [f"'{name}': {_words(each)}" for each in _children(case, "error") if each.get("type") not in _STOPS]
        if _status(case) in ("error", "errored", "aborted") and not _children(case, "error", "failure"):
            errors.append(f"'{name}' has the status {_status(case)}")
    suites = (each for each in root.iter() if _tag(each) in ("testsuite", "testsuites"))
    errors += [_words(each) for suite in suites for each in _children(suite, "error", "failure")]
    if errors:
        return Results(error=f"it reports an error that is no failed check: {errors[0]}")
    if not any(test.failures for test in tests) and any(map(_counts_a_failure, root.iter())):
        return Results(error="its totals count a failure or an error, and no <testcase> shows one")
    return Results(tuple(tests), None if tests else "its results hold no <testcase>")


def _decoded(content: bytes) -> str:
    """The bytes outrank the declaration: .NET declares UTF-16 over UTF-8, and PowerShell's `>` does the reverse."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if content.startswith((b"<\0", b"\0<")):
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    name = declared_encoding(content) or "utf"
    return content.decode("utf-8-sig" if name.lower().startswith("utf") else name, "replace")


def _counts_a_failure(element: Element) -> bool:
    totals = (element.get("failures", ""), element.get("errors", ""))
    return _tag(element) in ("testsuite", "testsuites") and any(re.match(r"\s*0*[1-9]", total) for total in totals)


def _status(case: Element) -> str:
    """GoogleTest gives `status="run"` to a test that skips itself, and says so in `result`."""
    return "skipped" if case.get("result") == "skipped" else case.get("status", "").lower()


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _children(element: Element, *tags: str) -> list[Element]:
    return [child for child in element if _tag(child) in tags]


def _cases(root: Element) -> Iterator[tuple[str, Element]]:
    for suite in root.iter():
        yield from ((suite.get("name") or "tests", case) for case in _children(suite, "testcase"))


def _words(element: Element) -> str:
    return " ".join((element.get("message") or element.text or "").split())[:500] or "no message"


def _skipped(suite: str, name: str, requirement: str | None, note: str, status: str) -> TestOutcome:
    """Unless it was switched off on purpose, the rig could not run it."""
    is_disabled = "disabled" in f"{name} {note} {status}".lower()
    return TestOutcome(suite, name, requirement, "skipped", note=note, stopped=not is_disabled)


def _outcome(suite: str, name: str, case: Element) -> TestOutcome:
    failures = tuple(
        Failure(suite, name, _STOPS.get(each.get("type", ""), "check"), _words(each))
        for each in _children(case, "failure", "error")
    )
    labels = (
        each.get("value", (each.text or "").strip())
        for holder in (case, *_children(case, "properties"))
        for each in _children(holder, "property")
        if each.get("name") == "requirement"
    )
    requirement = next(labels, None)
    if failures:
        return TestOutcome(suite, name, requirement, "failed" if failures[-1].kind == "check" else "error", failures)
    if retried := _children(case, *_RETRIES):
        failure = Failure(suite, name, "check", _words(retried[0]))
        return TestOutcome(suite, name, requirement, "failed", (failure,), FLAKY)
    if skipped := _children(case, "skipped"):
        return _skipped(suite, name, requirement, _words(skipped[0]), _status(case))
    if (status := _status(case)) in ("notrun", "disabled", "skip", "skipped"):
        return _skipped(suite, name, requirement, status, status)
    if status in ("fail", "failed", "failure"):
        return TestOutcome(suite, name, requirement, "failed", (Failure(suite, name, "check", "no message"),))
    return TestOutcome(suite, name, requirement, "passed")

"""Run pytest with the given arguments, and report each case in TAP, which Meson counts."""

import contextlib
import os
import sys
from typing import Dict, TextIO

import pytest


class TapReporter:
    """A pytest plugin that writes one line for each case, after its teardown."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.count = 0
        self.failed: Dict[str, bool] = {}
        self.skipped: Dict[str, str] = {}

    def note(self, report: "pytest.TestReport | pytest.CollectReport") -> None:
        if report.failed:
            self.failed[report.nodeid] = True
        elif report.skipped:
            reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else "known to fail"
            self.skipped[report.nodeid] = " ".join(reason.split())

    def write(self, case: str) -> None:
        self.count += 1
        name = " ".join(case.replace("#", "_").split())
        if self.failed.pop(case, False):
            line = f"not ok {self.count} {name}"
        elif case in self.skipped:
            line = f"ok {self.count} {name} # SKIP {self.skipped.pop(case)}"
        else:
            line = f"ok {self.count} {name}"
        print(line, file=self.stream, flush=True)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if not report.passed:
            self.note(report)
            self.write(report.nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.note(report)
        if report.when == "teardown":
            self.write(report.nodeid)


def main() -> int:
    # Standard output carries TAP alone; whatever else is printed goes to standard error.
    with os.fdopen(os.dup(1), "w") as stream, contextlib.redirect_stdout(sys.stderr):
        os.dup2(2, 1)
        reporter = TapReporter(stream)
        status = pytest.main(["-q", "-p", "no:cacheprovider", *sys.argv[1:]], plugins=[reporter])
        print(f"1..{reporter.count}", file=stream)
    all_skipped = status == pytest.ExitCode.NO_TESTS_COLLECTED and reporter.count > 0
    return 0 if all_skipped else int(status)


if __name__ == "__main__":
    sys.exit(main())

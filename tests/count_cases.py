"""Print "N passed, N failed" for the cases in a log of `meson test`, and fail if any did.

Usage: count_cases.py STATUS LOG, where STATUS is the exit status of `meson test`.
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path

TAP_CASE = re.compile(r"^(not )?ok\b(.*)$", re.MULTILINE)


def count(result: str, output: str) -> "Counter[str]":
    """Count one program's cases. A crash, leak or timeout that no case owns is one failure."""
    cases: "Counter[str]" = Counter()
    for failed, rest in TAP_CASE.findall(output):
        if re.search(r"#\s*(skip|todo)", rest, re.IGNORECASE):
            cases["skipped"] += 1
        else:
            cases["failed" if failed else "passed"] += 1
    if result not in ("OK", "SKIP", "EXPECTEDFAIL"):
        cases["failed"] = max(cases["failed"], 1)
    elif not cases:
        cases["skipped" if result == "SKIP" else "passed"] = 1
    return cases


def main(status: int, log: Path) -> int:
    total: "Counter[str]" = Counter()
    for line in log.read_text(encoding="utf-8").splitlines() if log.exists() else []:
        test = json.loads(line)
        total += count(test["result"], test.get("stdout") or "")
    if status != 0 or not total:
        total["failed"] = max(total["failed"], 1)
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), Path(sys.argv[2])))

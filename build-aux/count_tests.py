"""Print "N passed, N failed" from the folder of meson's logs. Meson itself counts programs, not cases."""
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

GOOD_RESULTS = {"OK", "SKIP", "EXPECTEDFAIL"}


def has(case: ElementTree.Element, *tags: str) -> bool:
    return any(case.find(tag) is not None for tag in tags)


def list_failed_programs(logs: Path) -> set[str]:
    with (logs / "testlog.json").open(encoding="utf-8") as lines:
        return {run["name"] for run in map(json.loads, lines) if run["result"] not in GOOD_RESULTS}


def main(logs: Path) -> int:
    passed = failed = skipped = 0
    # A program that crashes, hangs or leaks has no failed case in the JUnit log.
    uncounted = list_failed_programs(logs)
    for suite in ElementTree.parse(logs / "testlog.junit.xml").iter("testsuite"):
        # A program with no cases of its own is one case of the project's suite.
        owner = suite.get("name", "").partition(".")[2]
        for case in suite.iter("testcase"):
            program = owner or case.get("name", "")
            if has(case, "failure", "error") or (not owner and program in uncounted):
                failed += 1
                uncounted.discard(program)
            elif has(case, "skipped"):
                skipped += 1
            else:
                passed += 1
    failed += len(uncounted)
    print(f"{passed} passed, {failed} failed" + (f", {skipped} skipped" if skipped else ""))
    return int(failed > 0 or passed == 0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

"""What programs see of Volumex, as lines: a kind, a name, and the facts that they may rely on.

Every fact is worded so that a compatible change can only add to them: a property is `late` (it
may be set after construction) rather than "not construct-only".
"""

from pathlib import Path

from describe import libraries, programs, python

BASELINE = Path(__file__).with_name("interface.txt")


def describe():
    """All but the web elements, which need a browser."""
    return sorted({*libraries.lines(), *programs.lines(), *python.lines()})


def describe_web():
    from describe import web
    return sorted(set(web.lines()))


def released(of_web):
    lines = BASELINE.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line.startswith("web-") == of_web]


def holds(fact, facts):
    def limits(text):
        return [float(number) for number in text.removeprefix("range=").split("..")]

    if not fact.startswith("range="):
        return fact in facts
    low, high = limits(fact)
    return any(limits(other)[0] <= low and high <= limits(other)[1]
               for other in facts if other.startswith("range="))


def breaks(old, new):
    """What a program that knows the lines `old` would miss in the lines `new`."""
    present = {(kind, name): facts for kind, name, *facts in map(str.split, new)}
    found = []
    for kind, name, *facts in map(str.split, old):
        if (kind, name) not in present:
            found.append(f"{kind} {name} is gone")
            continue
        now = present[kind, name]
        found += [f"{kind} {name} had {fact}, and has {' '.join(now)}"
                  for fact in facts if not holds(fact, now)]
    return found

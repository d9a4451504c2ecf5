"""Makes a module's text short: it drops comments and layout, and renames the variables.

Each name gets one new name throughout its module, so scopes need not be known. Properties keep
theirs, and so do globals. A global is a name in globals.json, which eslint holds the modules to, or
one that starts with a capital and that the module does not declare.
"""

import itertools
import json
import re
import string
from collections import Counter
from pathlib import Path
from typing import Iterator, NamedTuple

GLOBALS_FILE = Path(__file__).with_name("globals.json")
KEPT = {*json.loads(GLOBALS_FILE.read_text()), *"""arguments async await break case catch class
    const continue default delete do else extends false finally for function if in instanceof let
    new null of return static super switch this throw true try typeof void while yield""".split()}
TOKEN = re.compile(r"""(?P<gap>(?:\s|//[^\n]*|/\*.*?\*/)+)
                       |"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\#?[\w$]+|\.\.\.|=>|.""",
                   re.DOTALL | re.VERBOSE)
PATTERN = re.compile(r"/(?:\\.|\[(?:\\.|[^]\\])*\]|[^/\\\n])+/\w*")
TEMPLATE_TEXT = re.compile(r".(?:\\.|[^`\\])*?(?:`|\$\{)", re.DOTALL)
BEFORE_PATTERN = {*"(,=:[!&|?{;", "=>", "return"}
BEFORE_BLOCK = {*"){};", "=>", "catch", "do", "else", "finally", "static", "try"}
MODIFIERS = {"*", "async", "get", "set", "static"}


class Token(NamedTuple):
    gap: str  # the white space and the comments ahead of it
    text: str


def split(text: str) -> list[Token]:
    """In a template literal, all that lies between two expressions is one token."""
    tokens, braces, gap, at = [Token("", ";")], [], "", 0
    while at < len(text):
        match = TOKEN.match(text, at)
        assert match
        token = match[0]
        if match["gap"]:
            gap, at = token, match.end()
            continue
        if token == "`" or (token == "}" and braces.pop() == "${"):
            match = TEMPLATE_TEXT.match(text, at)
            assert match, "a template literal has no end"
            token = re.sub(r"\n\s+", "\n", match[0])
            braces += ["${"] * token.endswith("${")
        elif token == "{":
            braces.append(token)
        elif token == "/" and tokens[-1].text in BEFORE_PATTERN:
            match = PATTERN.match(text, at) or match
            token = match[0]
        tokens.append(Token(gap, token))
        gap, at = "", match.end()
    return tokens[1:]


def find_roles(words: list[str]) -> Iterator[str]:
    """For each token "variable", "shorthand" as in {a}, or "" for anything else."""
    inside, heading = ["block"], ("", 0)  # The heading is a `class` or a `case`, and its depth.
    starts_member = False
    for before, word, after in zip([";", *words], words, [*words[1:], ";"]):
        is_name = re.match(r"[^\W\d]", word) and before != "."
        starts_member = (inside[-1] == "object" and before in ("{", ",")
                         or inside[-1] == "class" and before in ("{", "}", ";")
                         or starts_member and before in MODIFIERS)
        if not is_name:
            yield ""
        elif starts_member:
            yield "shorthand" if inside[-1] == "object" and after in (",", "}", "=") else ""
        else:
            yield "variable"
            if word in ("class", "case", "default"):
                heading = word, len(inside)

        is_heading = heading[1] == len(inside)
        if word[0] in ")]}":
            inside.pop()
        if word == "{":
            is_block = before in BEFORE_BLOCK or (is_heading and before == ":")
            inside.append("class" if is_heading and heading[0] == "class"
                          else "block" if is_block else "object")
        elif word in ("(", "[") or word.endswith("${"):
            inside.append("expression")
        if is_heading and (word == "{" or (before == ":" and heading[0] != "class")):
            heading = "", 0


def short_names(taken: set[str]) -> Iterator[str]:
    for length in itertools.count(1):
        names = map("".join, itertools.product(string.ascii_letters + "_", repeat=length))
        yield from (name for name in names if name not in taken)


def rename(words: list[str], imported: set[str]) -> list[str]:
    roles = list(find_roles(words))
    declared = imported | {word for before, word in zip(words, words[1:])
                           if before in ("class", "const", "function")}
    uses = Counter(word for word, role in zip(words, roles) if role)
    kept = KEPT | {word for word in uses if word[0].isupper() and word not in declared}
    new = dict(zip((word for word, _ in uses.most_common() if word not in kept), short_names(kept)))
    private = dict(zip(dict.fromkeys(word for word in words if word[0] == "#"), short_names(set())))

    def replace(word: str, role: str) -> str:
        if word in private:
            return "#" + private[word]
        if role and word in new:
            return f"{word}:{new[word]}" if role == "shorthand" else new[word]
        return "let" if role and word == "const" else word

    return list(map(replace, words, roles))


def separator(before: str, gap: str, after: str) -> str:
    """The least that must stay of the white space between two tokens."""
    if "\n" in gap and before[-1] not in "{([,;=:?&|>" and after[0] not in "})].?:":
        return "\n"
    joins = re.fullmatch(r"[\w$][\w$#]|\+\+|--|//|<[/!]|\d\.", before[-1] + after[0])
    return " " if gap and joins else ""


def is_needless(words: list[str], at: int) -> bool:
    """Whether a token ends a list or a block, or is a bracket around an arrow's one parameter."""
    def brackets_parameter(start: int) -> bool:
        return (words[start] == "(" and words[start + 2:start + 4] == [")", "=>"]
                and words[start + 1].isidentifier() and not words[start - 1].isidentifier())

    before, word, after = words[at - 1], words[at], "".join(words[at + 1:at + 2])
    return (word == "," and after in (")", "]", "}") and before not in (",", "[")
            or word == ";" and after == "}"
            or brackets_parameter(at) or brackets_parameter(at - 2))


def shorten(text: str, imported: set[str]) -> str:
    tokens = split(text)
    words = rename([token.text for token in tokens], imported)
    out = [";"]
    for at, word in enumerate(words):
        if not is_needless(words, at):
            out += [separator(out[-1], tokens[at].gap, word), word]
    return "".join(out[1:])

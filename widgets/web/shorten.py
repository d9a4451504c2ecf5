"""Makes a module's text short: it drops comments and layout, and renames the variables.

A name gets one new name throughout a statement of the module, or throughout the module if that
declares it, so inner scopes need not be known. Properties keep their names, and so do globals. A
global is a name in globals.json, which eslint holds the modules to, or one that starts with a
capital and that the module does not declare.
"""

import itertools
import json
import re
import string
from collections import Counter
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple

GLOBALS_FILE = Path(__file__).with_name("globals.json")
KEPT = {*json.loads(GLOBALS_FILE.read_text()), *"""arguments async await break case catch class
    const continue default delete do else extends false finally for function if in instanceof let
    new null of return static super switch this throw true try typeof void while yield""".split()}
TOKEN = re.compile(r"""(?P<gap>(?:\s|//[^\n]*|/\*.*?\*/)+)
                       |"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\#?[\w$]+|\.\.\.|=>|\+\+|--|<<|.""",
                   re.DOTALL | re.VERBOSE)
PATTERN = re.compile(r"/(?:\\.|\[(?:\\.|[^]\\])*\]|[^/\\\n])+/\w*")
TEMPLATE_TEXT = re.compile(r".(?:\\.|[^`\\])*?(?:`|\$\{)", re.DOTALL)
BEFORE_PATTERN = {*"(,=:[!&|?{;", "=>", "return"}
BEFORE_BLOCK = {*"){};", "=>", "catch", "do", "else", "finally", "static", "try"}
LONG_NAME = 7  # Shorter ones, such as `length`, gain little and are read in inner loops.
MODIFIERS = {"*", "async", "get", "set", "static"}


def split(text: str) -> list[str]:
    """In a template literal, all that lies between two expressions is one token."""
    tokens, at = [";"], 0
    braces: list[str] = []
    while at < len(text):
        match = TOKEN.match(text, at)
        assert match
        token = match[0]
        if match["gap"]:
            at = match.end()
            continue
        if token == "`" or (token == "}" and braces.pop() == "${"):
            match = TEMPLATE_TEXT.match(text, at)
            assert match, "a template literal has no end"
            token = re.sub(r"\n\s+", "\n", match[0])
            braces += ["${"] * token.endswith("${")
        elif token == "{":
            braces.append(token)
        elif token == "/" and tokens[-1] in BEFORE_PATTERN:
            match = PATTERN.match(text, at) or match
            token = match[0]
        tokens.append(token)
        at = match.end()
    return tokens[1:]


class Place(NamedTuple):
    role: str  # "variable", "shorthand" as in {a}, or "" for anything else
    statement: int  # The module's own statements, and the members of its classes, are numbered.
    is_outer: bool  # Whether it is outside of all functions, as the module's declarations are.


def find_places(words: list[str]) -> Iterator[Place]:
    inside, heading = ["module"], ("", 0)  # The heading is a `class` or a `case`, and its depth.
    starts_member, statement = False, 0
    for before, word, after in zip([";", *words], words, [*words[1:], ";"]):
        starts_member = (inside[-1] == "object" and before in ("{", ",")
                         or inside[-1] == "class" and before in ("{", "}", ";")
                         or starts_member and before in MODIFIERS)
        if not re.match(r"[^\W\d]", word) or before == ".":
            role = ""
        elif starts_member:
            role = "shorthand" if inside[-1] == "object" and after in (",", "}", "=") else ""
        else:
            role = "variable"
            heading = (word, len(inside)) if word in ("class", "case", "default") else heading
        if inside == ["module", "class"]:
            statement += starts_member
        elif inside == ["module"]:
            statement += word in ("class", "const", "let") or word == "function" and before in "};"
        yield Place(role, statement, not {"(", "block", "class"} & set(inside))

        is_heading = heading[1] == len(inside)
        if word[0] in ")]}":
            inside.pop()
        if word == "{":
            is_block = before in BEFORE_BLOCK or (is_heading and before == ":")
            inside.append("class" if is_heading and heading[0] == "class"
                          else "block" if is_block else "object")
        elif word in ("(", "[") or word.endswith("${"):
            inside.append(word[-1])
        if is_heading and (word == "{" or (before == ":" and heading[0] != "class")):
            heading = "", 0


def assign(names: Iterable[str], taken: set[str]) -> dict[str, str]:
    """The commonest names get the shortest of those that are not taken."""
    letters = string.ascii_letters + "_"
    short = ("".join(name) for length in itertools.count(1)
             for name in itertools.product(letters, repeat=length))
    return dict(zip((name for name, _ in Counter(names).most_common()),
                    (name for name in short if name not in taken)))


def rename(words: list[str], imported: set[str]) -> Iterator[str]:
    pairs = list(zip(words, find_places(words)))
    declared = imported | {word for before, word in zip(words, words[1:])
                           if before in ("class", "const", "function")}
    variables = [word for word, place in pairs if place.role]
    kept = KEPT | {word for word in variables if word[0].isupper() and word not in declared}
    outer = {word for word, place in pairs if place.role and place.is_outer} - kept
    shared = assign((word for word in variables if word in outer), kept)
    private = assign((word for word in words if word[0] == "#"), set())

    for _, group in itertools.groupby(pairs, lambda pair: pair[1].statement):
        statement = [(word, place.role) for word, place in group]
        used = [word for word, role in statement if role and word not in kept]
        new = shared | assign((word for word in used if word not in shared),
                              kept | {shared[word] for word in used if word in shared})
        for word, role in statement:
            if word in private:
                yield "#" + private[word]
            elif role and word in new:
                yield f"{word}:{new[word]}" if role == "shorthand" else new[word]
            else:
                yield "let" if role and word == "const" else word


def separator(before: str, after: str) -> str:
    """Statements end in semicolons, as eslint sees to, so no line break has to stay."""
    return " " if re.fullmatch(r"[\w$][\w$#]|\+\+|--|//|<[/!]", before[-1] + after[0]) else ""


def merge_declarations(words: list[str]) -> Iterator[str]:
    """`let a = 1; let b = 2;` becomes `let a = 1, b = 2;`. Tokens that go become ""."""
    declares, is_merged = [False], False
    for word, after in zip(words, [*words[1:], ""]):
        if word[0] in ")]}":
            declares.pop()
        if word in ("(", "[", "{") or word.endswith("${"):
            declares.append(False)
        if word == ";":
            is_merged = declares[-1] = declares[-1] and after == "let"
        elif word == "let":
            declares[-1] = True
        yield {";": ",", "let": ""}.get(word, word) if is_merged else word
        is_merged = is_merged and word == ";"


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
    words = list(rename(split(text), imported))
    out = [";"]
    for at, word in enumerate(merge_declarations(words)):
        if word and not is_needless(words, at):
            out += [separator(out[-1], word), word]
    return "".join(out[1:])


def share_properties(script: str) -> str:
    """Long names of properties are written once: `a.addEventListener` becomes `a[$a]`."""
    words = split(script)
    uses = Counter(word for before, word in zip(words, words[1:])
                   if before == "." and word.isidentifier() and len(word) >= LONG_NAME)
    gains = Counter({word: (count - 1) * (len(word) - 3) for word, count in uses.items()})
    new = {word: f"${letter}" for (word, gain), letter
           in zip(gains.most_common(), string.ascii_letters) if gain > 10}
    out = [";"]
    for word in words:
        if word in new and out[-1] == ".":
            out[-1] = f"{'.' * (out[-2] == '?')}[{new[word]}]"
        else:
            out.append(separator(out[-1], word) + word)
    names = "".join(f'const {name}="{word}";' for word, name in new.items())
    return names.replace(";const ", ",") + "".join(out[1:])

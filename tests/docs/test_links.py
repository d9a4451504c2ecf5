"""Every link in the manual leads somewhere, and something leads to every page and picture."""

from manual import FILES, PAGES, ROOT, anchors, links, shown

TEXTS = {page: page.read_text(encoding="utf-8") for page in PAGES}
PICTURES = {".gif", ".jpg", ".png", ".svg", ".webp"}


def follow(page, link):
    """The file or folder that a link leads to, and its anchor."""
    path, _, anchor = link.partition("#")
    return (page.parent / path).resolve() if path else page, anchor


def test_markdown_is_read_as_a_host_reads_it():
    text = ('# The `.vlxtf` format, again\n## Limits\n## Limits\n```sh\n# no [x](y.md)\n```\n'
            '[a\nb](a.md#b) ![c](c.png "Title") <img src="d.jpg"> `[e](e)` [f](https://f.org)')
    assert anchors(text) == {"the-vlxtf-format-again", "limits", "limits-1"}
    assert links(text) == ["a.md#b", "c.png", "d.jpg"]


def test_every_link_and_anchor_resolves():
    known = {page: anchors(text) for page, text in TEXTS.items()}
    broken = []
    for page, text in TEXTS.items():
        for link in links(text):
            target, anchor = follow(page, link)
            if not target.exists() or (anchor and anchor not in known.get(target, ())):
                broken.append(f"{shown(page)}: {link}")
    assert not broken, "\n".join(broken)


def test_the_index_leads_to_every_page():
    # The README is left out, or its own table of pages would hide a gap in the index.
    unseen = {page for page in PAGES if page.is_relative_to(ROOT / "docs")}
    waiting = [ROOT / "docs/README.md"]
    while waiting:
        page = waiting.pop()
        if page in unseen:
            unseen.remove(page)
            waiting += [follow(page, link)[0] for link in links(TEXTS[page])]
    assert sorted(map(shown, unseen)) == []
    assert any(link.startswith("docs/README.md") for link in links(TEXTS[ROOT / "README.md"]))


def test_every_picture_is_shown():
    used = {follow(page, link)[0] for page, text in TEXTS.items() for link in links(text)}
    pictures = {path for path in FILES
                if path.is_relative_to(ROOT / "docs") and path.suffix in PICTURES}
    assert pictures
    assert sorted(map(shown, pictures - used)) == []

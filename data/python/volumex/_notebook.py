"""A scene in a notebook: its exported web page, in a frame."""

from __future__ import annotations

import html
import warnings
from typing import Any, Optional

from gi.repository import Volumex

HEIGHT = 560
# The page is kept in the notebook's file, which gets slow to save and to open.
MOST_BYTES = 100_000_000


def scene_to_html(scene: Any, figure: Any = None) -> Optional[str]:
    """The HTML that shows a scene as it is now, or None if a notebook cannot hold it."""
    page = Volumex.WebPage(scene=scene, figure=figure)
    text = page.compute_text()
    if len(text) > MOST_BYTES:
        warnings.warn(f"The interactive view would add {len(text) // 10**6} MB to the notebook. "
                      "Save it as a file with Volumex.WebPage instead.", stacklevel=2)
        return None
    for warning in page.get_warnings():
        warnings.warn(warning, stacklevel=2)
    # A frame keeps the page's ids and styles apart from the notebook's, and from other scenes'.
    return ('<iframe title="Volumex" allow="fullscreen" '
            f'sandbox="allow-scripts allow-downloads" srcdoc="{html.escape(text)}" '
            f'style="display:block;width:100%;height:{HEIGHT}px;border:0"></iframe>')

"""The commands in the manual's pages."""

import re
import shlex

from support import ROOT

PAGES = {path.stem: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def commands(page):
    """Each as its words. A command goes on where its line ends in a backslash, or within quotation marks."""
    found = []
    for block in re.findall(r"```sh\n(.*?)```", PAGES[page], re.DOTALL):
        for command in re.findall(r"""(?:"[^"]*"|'[^']*'|#[^\n]*|[^\n&])+""", block.replace("\\\n", " ")):
            found.append(shlex.split(command, comments=True))
    return [words for words in found if words]

"""A hook for MkDocs: the project's files that the manual links to, such as its seeds, go into the site with it."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    root = Path(config.docs_dir).parent
    linked = {name for page in files.documentation_pages() for name in _OUTSIDE.findall(page.content_string)}
    # One that does not exist is left out, and so is reported as a broken link.
    for name in sorted(each for each in linked if (root / each).is_file()):
        files.append(File.generated(config, f"project/{name}", abs_src_path=str(root / name)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return _OUTSIDE.sub(r"](project/\1)", markdown)

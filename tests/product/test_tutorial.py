"""docs/tutorial.md, run as it is written, and the manual's list of commands."""

import re
import shlex

from support import ROOT, run

DOCS = ROOT / "docs"


def test_the_tutorial_says_what_its_commands_print(tmp_path):
    page, said = (DOCS / "tutorial.md").read_text("utf-8"), ""
    for language, text in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "csv":
            (tmp_path / "towns.csv").write_text(text)
        for line in text.splitlines() if language == "sh" else ():
            done = run(*shlex.split(line)[1:], cwd=tmp_path)
            assert done.returncode == 0, done.stderr
            said += done.stdout
    for words in ("1,404.0", "771.0", "clearly higher"):
        assert words in page
        assert words in said
    assert "For you to decide" not in said
    assert {"report.html", "chapter.docx"} <= {each.name for each in tmp_path.iterdir()}


def test_the_manual_lists_every_command():
    commands = re.findall(r"^    (\w+) ", run("--help").stdout, re.MULTILINE)
    page = (DOCS / "settings.md").read_text("utf-8")
    assert {"build", "map"} < set(commands)
    assert [each for each in commands if f"`lifegap {each}" not in page] == []

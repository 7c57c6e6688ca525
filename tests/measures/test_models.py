"""What holds for the dbt project as a whole."""

import re

from lifegap import ages, project
from lifegap.disclosure.policy import Policy
from support import ROOT


def test_each_model_opens_by_saying_what_it_is():
    models = [*(ROOT / "models").rglob("*.sql"), *(ROOT / "models").rglob("*.py")]
    assert [path.name for path in models if not path.read_text("utf-8").startswith(("-- ", '"""'))] == []


def test_the_seed_lists_every_code_of_a_note():
    files = [*ROOT.glob("m[oa]*/**/*.sql"), *(ROOT / "python" / "lifegap" / "fits").rglob("*.py")]
    text = "\n".join(path.read_text("utf-8") for path in files)
    used = set(re.findall(r"""(?:say\.note|Note)\(\s*['"](\w+)""", text))
    used |= {code for _, codes in Policy().remarks().values() for code in codes.split()}
    assert used | {"open_range", "fewer_ranked", "fitted_again"} == {row["code"] for row in project.seed("note_codes")}


def test_python_and_sql_have_the_same_placeholders_for_ages(examples):
    found = examples.query("select formula.open_age(), formula.unknown_age(), formula.all_ages()")
    assert list(found.iloc[0]) == [ages.OPEN_AGE, ages.UNKNOWN_AGE, ages.ALL_AGES]

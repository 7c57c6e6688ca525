"""Which causes in words may be added. Every table is synthetic."""

import tempfile
from pathlib import Path

import pytest

import support
from lifegap import LifegapError, config
from lifegap.read.pipeline import cause_rows, dataset
from lifegap.settings import File


def table(folder, deaths, header="cause"):
    return support.written(folder, f"{header},deaths\n" + "".join(f"{name},{n}\n" for name, n in deaths.items()))


def added(path, **settings):
    """The causes that bi.deaths may add, and the codes of the warnings."""
    with tempfile.TemporaryDirectory() as scratch:
        found = dataset.read(config.datasets([File(path)], "test", settings, None)[0], Path(scratch))
        with found.intake.con:
            rows = list(cause_rows.rows(found.intake, found.outline.deaths["cause"]))
    warnings = [issue.code for issue in found.intake.issues if issue.severity == "warning"]
    return {row["cause"] for row in rows if row["is_exclusive"]}, warnings


@pytest.mark.parametrize(
    ("separate", "within"),
    [
        ({"All drug overdoses": 90}, {"Synthetic opioids": 61, "Methamphetamine": 37}),
        ({"Cancer": 400, "Stroke": 170}, {"Lung cancer": 93, "Brain cancer": 11}),
        ({"Heart disease": 510, "Suicide": 48}, {"Coronary heart disease": 305, "Firearm suicide": 27}),
        ({"Lung cancer": 93, "Brain cancer": 11, "Other cancers": 250, "Diabetes": 60, "Other": 800}, {}),
        ({"Kidney cancer": 13, "Kidney disease": 41, "Heart disease": 510, "Alzheimer's disease": 77}, {}),
        ({"Firearm suicide": 27, "Non-firearm suicide": 22, "Firearm homicide": 14}, {}),
        ({"I21": 4, "I21.9": 70, "C34": 55}, {"C34.1": 18}),
        ({"Overdose (X40-X44)": 90}, {"Heroin (T40.1)": 12, "Cocaine (T40.5)": 31}),
    ],
)
def test_causes_within_others_are_not_added_to_them(tmp_path, separate, within):
    assert added(table(tmp_path, separate | within)) == (set(separate), [])


@pytest.mark.parametrize(
    "deaths",
    [{"Fentanyl": 61, "Cocaine": 37}, {"Suicide": 48, "Firearm": 41}, {"Cancer": 400, "Smoking-related": 230}],
)
def test_causes_that_may_overlap_are_a_question(tmp_path, deaths):
    assert added(table(tmp_path, deaths)) == (set(), ["causes_may_overlap"])
    assert added(table(tmp_path, deaths), flat=["cause"]) == (set(deaths), [])


def test_complete_causes_count_each_death_once(tmp_path):
    coded = {"Cancer (C00-C97)": 400, "Lung (C33-C34)": 93, "Rest (D00-Y98)": 1100}
    rows, _ = support.read(table(tmp_path, coded), causes_complete=True)
    assert rows[rows.cause == "All"].deaths_min.tolist() == [1500]
    with pytest.raises(LifegapError, match="Lung cancer and Cancer seem to share deaths"):
        support.read(table(tmp_path, {"Cancer": 400, "Lung cancer": 93, "Other": 1100}), causes_complete=True)


def test_drugs_in_a_column_of_their_own_are_not_summed(tmp_path):
    found = support.reading(table(tmp_path, {"Fentanyl": 61, "Cocaine": 37, "Heroin": 9}, "substance"))
    assert found.trees["substance"].is_undecided

"""Nothing that was released leaves the public interface."""

import pytest
import yaml

from release import interface
from support import FORMAT_1, FORMAT_2, ROOT

FORMATS = [FORMAT_1, FORMAT_2]


def released(folder):
    return (folder / "recorded" / "interface.txt").read_text("utf-8").splitlines()


def settings(folder):
    return {fact.removeprefix("setting ") for fact in released(folder) if fact.startswith("setting ")}


@pytest.fixture(scope="module")
def today(example_views):
    return set(interface.facts(example_views.path, ROOT, sorted(set().union(*map(settings, FORMATS)))))


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_only_second_spellings_have_left_the_interface(today, folder):
    assert [fact for fact in released(folder) if fact not in today] == [f"setting {name}" for name in interface.ALIASES]


def test_the_saved_configs_use_every_released_setting():
    used = set()
    for folder in FORMATS:
        config = yaml.safe_load((folder / "lifegap.yml").read_text("utf-8"))
        used = used.union(config, *config["datasets"])
        assert settings(folder) - used == set(interface.ALIASES)

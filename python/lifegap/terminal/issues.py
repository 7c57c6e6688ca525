"""A dataset's warnings and notes: first what needs the user's decision, and the rest on request."""

from collections.abc import Mapping, Sequence

from lifegap.read.findings import Issue
from lifegap.terminal import counties, text

# Notes that change what the figures mean, and that the user can overrule.
_NOTES_TO_DECIDE = ("provisional", "provisional_footnote", "large_part", "summed_total")


def show(found: Sequence[Issue], county_names: Mapping[str, str], *, verbose: bool) -> None:
    to_decide = [each for each in found if each.severity == "warning" or each.code in _NOTES_TO_DECIDE]
    notes = [each for each in found if each not in to_decide]
    if not verbose and any(each.code == "hidden_counts" for each in notes):
        print()
        text.paragraph("Some counts are hidden or in doubt. Where that matters, a figure is given as a range.")
    if to_decide:
        _list("For you to decide", to_decide, county_names)
    if notes and verbose:
        _list("Notes", notes, county_names)
    elif notes:
        count = "1 note is" if len(notes) == 1 else f"{len(notes)} notes are"
        print()
        text.paragraph(f"{count} in the table data_issues, and --verbose prints {'it' if len(notes) == 1 else 'them'}.")


def _list(heading: str, found: Sequence[Issue], county_names: Mapping[str, str]) -> None:
    """Issues that one answer would settle are one item."""
    items: dict[tuple[str, str], list[str]] = {}
    for each in found:
        items.setdefault((each.code, each.remedy), []).append(counties.named(each.message, county_names))
    print()
    text.paragraph(f"{heading}:")
    for (_, remedy), messages in items.items():
        text.paragraph(" ".join(["-", *dict.fromkeys(messages)]))
        if remedy:
            text.paragraph(remedy, indent=4, hanging=0)

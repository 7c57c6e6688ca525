"""A table's causes, nested by their codes. It reads the table `by_code` of counts_by_code.py."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lifegap import sql
from lifegap.errors import LifegapError
from lifegap.read.intake import Intake
from lifegap.read.values import icd
from lifegap.read.values.causes import Cause
from lifegap.read.values.icd import EVERY_CODE
from lifegap.read.values.labels import ALL


@dataclass
class Branch:
    label: str
    codes: icd.Ranges
    parts: list["Branch"] = field(default_factory=list)
    # It has no deaths but those of its parts.
    is_sum: bool = False
    # A row such as Other, which may hold any code that has no row.
    is_uncoded: bool = False

    @property
    def is_category(self) -> bool:
        return len(self.codes) == 1 and self.codes == icd.span(self.codes[0][0][:3])

    @property
    def code_or_label(self) -> str:
        return self.codes[0][0][:3] if self.is_category else self.label

    def walk(self) -> Iterator["Branch"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def is_covered(self, codes: icd.Ranges) -> bool:
        """Whether its parts have all of these codes that it has."""
        known = tuple(each for part in self.parts if not part.is_uncoded for each in part.codes)
        return icd.lies_within(icd.common(codes, self.codes), known)


def code_tree(intake: Intake, labels: list[Cause], *, has_unlisted: bool) -> Branch:
    """`has_unlisted` says that the files leave out codes that have deaths."""
    root = Branch(ALL, EVERY_CODE)
    for cause in sorted((each for each in labels if each.codes), key=lambda each: -icd.breadth(each.codes)):
        _place(root, Branch(cause.name, cause.codes))
    _settle(intake, root, has_unlisted)
    rest = icd.without(EVERY_CODE, tuple(each for part in root.parts for each in part.codes))
    others = [cause.name for cause in labels if not cause.codes and cause.name not in intake.nested_causes]
    overlapping = {intake.label("cause", name) for name in intake.settings.overlapping_causes}
    root.parts += [Branch(name, rest, is_uncoded=True) for name in others if name not in overlapping]
    # Deaths with no cause yet are in the total too.
    known = [each.label for each in root.walk()] + [cause.name for cause in labels]
    pending = sql.column(intake.con, "select distinct label from by_code where not list_contains(?, label)", [known])
    apart = [name for name in pending if not intake.causes.get(name, Cause(name)).is_mention]
    root.is_sum = not has_unlisted and not _compare(intake, ALL, [*(part.label for part in root.parts), *apart])[0]
    return root


def _place(parent: Branch, branch: Branch) -> None:
    for part in parent.parts:
        if icd.overlap(part.codes, branch.codes):
            if icd.lies_within(branch.codes, part.codes):
                _place(part, branch)
            else:
                raise LifegapError(
                    f"The table's causes {part.label} and {branch.label} share some of their codes, so they cannot be"
                    " summed into a cause list. Leave out one of them with recode, or leave out --causes."
                )
            return
    parent.parts.append(branch)


def _settle(intake: Intake, parent: Branch, has_unlisted: bool) -> None:
    """A category beside its own codes, as I21 beside I21.9, is their subtotal or else has further deaths."""
    for branch in [part for part in parent.parts if part.parts]:
        _settle(intake, branch, has_unlisted)
        is_more, is_less = _compare(intake, branch.label, [part.label for part in branch.parts])
        is_category = branch.is_category and not has_unlisted
        named = {intake.label("cause", name) for name in intake.settings.overlapping_causes}
        if is_category and (is_less or intake.is_named_in(intake.settings.flat, "cause")):
            parent.parts += branch.parts
            branch.parts = []
        elif is_category and is_more and not named & {part.label for part in branch.parts}:
            raise LifegapError(
                f"{intake.dataset.name}: does {branch.label} hold the deaths of {branch.parts[0].label}? If it does,"
                f" list {branch.parts[0].label} under overlapping_causes. If each death is in one row,"
                " use --flat cause."
            )
        else:
            branch.is_sum = not is_more and not has_unlisted


def _compare(intake: Intake, label: str, parts: list[str]) -> tuple[bool, bool]:
    """Whether it is surely more than the parts' sum in some cell, and whether it is surely less in some."""
    query = """
        select coalesce(bool_or(own.least > parts.most + 1e-6), false),
            coalesce(bool_or(own.most + 1e-6 < parts.least), false)
        from (from by_code where label = ?) as own
        inner join (
            select cell, sum(least) as least, sum(most) as most from by_code where list_contains(?, label) group by cell
        ) as parts using (cell)
    """
    is_more, is_less = intake.con.execute(query, [label, parts]).fetchall()[0]
    return is_more, is_less

"""Which causes of the lists a death counts in: surely, or perhaps where its code, age or sex is too coarse to tell."""

from collections.abc import Iterable, Mapping

from lifegap import sql
from lifegap.ages import OPEN_AGE
from lifegap.errors import some_of
from lifegap.read.intake import Intake
from lifegap.read.io.files import Source
from lifegap.read.values import icd
from lifegap.read.values.causes import Cause

# Whether a death is of a cause's ages and sex.
YES, NO, PERHAPS = "yes", "no", "perhaps"
# Deaths whose coding may be unfinished are counted under these as well, for pending.py.
NATURE_OF_INJURY = Cause("Nature of injury (S00-T98)", icd.NATURE_OF_INJURY, is_residual=True)
ILL_DEFINED = Cause("Deaths under R99", icd.span("R99"), is_residual=True)
COVID_NOT_CONFIRMED = icd.span("U072")


def causes_of(codes: icd.Ranges, lists: Iterable[list[Cause]], fits: Mapping[str, str]) -> dict[str, bool]:
    """Each cause that a death with one of these underlying codes may count in, and whether it surely does."""
    if icd.lies_within(codes, icd.NATURE_OF_INJURY):
        return {NATURE_OF_INJURY.name: True}
    found = {ILL_DEFINED.name: True} if icd.lies_within(codes, ILL_DEFINED.codes) else {}
    for listed in lists:
        touched = [
            cause
            for cause in listed
            if fits.get(cause.name) != NO and not (cause.is_mention or cause.parts) and icd.overlap(codes, cause.codes)
        ]
        fitting = [cause for cause in touched if fits.get(cause.name) != PERHAPS]
        found |= {cause.name: cause in fitting and icd.lies_within(codes, cause.codes) for cause in touched}
        if not icd.lies_within(codes, tuple(each for cause in fitting for each in cause.codes)):
            for cause in (each for each in listed if each.is_residual and fits.get(each.name) != NO):
                found[cause.name] = not touched and fits.get(cause.name) != PERHAPS
    return found


def mentions_sql(causes: Iterable[Cause], codes: Iterable[str]) -> str:
    """SQL for the list of these causes that a death may count in, from its `code` and its list of `mentions`.

    `codes` are all that any death has. A category, such as T40, is perhaps each of the codes within it.
    """
    spans = {code: icd.span(code) for code in codes}

    def among(ranges: icd.Ranges, is_sure: bool) -> str:
        test = icd.lies_within if is_sure else icd.overlap
        return f"[{', '.join(sql.literal(code) for code, span in spans.items() if test(span, ranges))}]::varchar[]"

    def counts(cause: Cause, is_sure: bool) -> str:
        tests = [f"list_has_any(mentions, {among(each, is_sure)})" for each in (cause.codes, *cause.also)]
        if cause.without:
            tests.append(f"not list_has_any(mentions, {among(cause.without, not is_sure)})")
        is_eligible = (
            f"list_contains({among(cause.underlying, is_sure)}, code)" if cause.underlying else "code is not null"
        )
        return f"case when {is_eligible} then {' and '.join(tests)} else false end"

    listed = ", ".join(
        f"if({counts(cause, False)}, {{'cause': {sql.literal(cause.name)}, 'is_sure': {counts(cause, True)}}}, null)"
        for cause in causes
    )
    return f"list_filter([{listed}], lambda each: each is not null)"


def limited(lists: Iterable[list[Cause]]) -> list[Cause]:
    """The causes that are of some ages or one sex."""
    return list({cause.name: cause for listed in lists for cause in listed if cause.ages or cause.sex}.values())


def places_in_fits(causes: list[Cause]) -> dict[str, int]:
    """Where each cause's verdict is in the list of fits_sql(), from 1. Causes with the same limits share one."""
    limits = list(dict.fromkeys((cause.ages, cause.sex) for cause in causes))
    return {cause.name: 1 + limits.index((cause.ages, cause.sex)) for cause in causes}


def fits_of(causes: list[Cause], verdicts: list[str]) -> dict[str, str]:
    return {name: verdicts[place - 1] for name, place in places_in_fits(causes).items()}


def fits_sql(causes: list[Cause], sex: str) -> str:
    """SQL for a list of YES, NO or PERHAPS for the causes' limits, from a row's `age_from`, `age_to` and this `sex`."""
    verdicts = []
    for cause in {(each.ages, each.sex): each for each in causes}.values():
        inside, outside = ["true"], ["false"]
        if cause.ages:
            first, end = cause.ages[0], cause.ages[1] or OPEN_AGE
            inside.append(f"age_from >= {first} and coalesce(age_to, {OPEN_AGE}) <= {end}")
            outside.append(f"age_from >= {end} or age_to <= {first}")
        if cause.sex:
            inside.append(f"{sex} = {sql.literal(cause.sex)}")
            outside.append(f"{sex} in ('Female', 'Male') and {sex} != {sql.literal(cause.sex)}")
        verdicts.append(
            f"case when {' and '.join(inside)} then '{YES}' when {' or '.join(outside)} then '{NO}'"
            f" else '{PERHAPS}' end"
        )
    return f"cast([{', '.join(verdicts)}] as varchar[])"


def sex_sql(intake: Intake, source: Source, dimensions: list[str]) -> str:
    """SQL for a record's sex: the label of its whole file, or else its own."""
    given = {intake.dimension(name): text for name, text in source.file.labels.items()}
    if "sex" in given:
        return sql.literal(intake.label("sex", given["sex"]))
    return "sex" if "sex" in dimensions else "'All'"


class Doubts:
    """Why some causes have only a range. Each reason is said once for the dataset."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self.split_codes: set[str] = set()
        self.of_split_codes: set[str] = set()
        self.of_limits: set[str] = set()
        self.has_unconfirmed_covid = False

    def add(self, label: str, codes: icd.Ranges, found: Mapping[str, bool], fits: Mapping[str, str]) -> None:
        """For some deaths, and what causes_of() found for them."""
        self.has_unconfirmed_covid |= icd.lies_within(codes, COVID_NOT_CONFIRMED)
        unsure = [self._intake.causes[name] for name, is_sure in found.items() if not is_sure]
        self.of_limits.update(cause.name for cause in unsure if fits.get(cause.name) == PERHAPS)
        if split := [cause.name for cause in unsure if cause.codes and not icd.lies_within(codes, cause.codes)]:
            self.split_codes.add(label)
            self.of_split_codes.update(split)

    def say(self) -> None:
        intake = self._intake

        def listed(names: Iterable[str]) -> str:
            return some_of(sorted({intake.causes[name].part_of or name for name in names}), 4)

        if self.of_split_codes:
            codes = f" ({some_of(sorted(self.split_codes))})" if self.split_codes else ""
            message = (
                f"Some deaths have only a three-character category or a range of codes{codes}, which the cause list"
                f" splits. So {listed(self.of_split_codes)} have a range of deaths, and no count."
            )
            remedy = "Are there full codes, such as U07.1? Give those, or use a list that keeps each category whole."
            intake.warn("split_categories", message, remedy)
        if self.of_limits:
            message = (
                f"{listed(self.of_limits)}: some deaths may or may not be of the ages and sex that the"
                " cause list asks for, so there is a range of deaths, and no count."
            )
            intake.warn(
                "cause_limits", message, "Give each death's age and sex, in bands that end where the list's do."
            )
        if limits := [cause.name for cause in limited(intake.cause_lists.values()) if not cause.part_of]:
            message = (
                f"{some_of(limits, 4)}: only deaths of the list's ages and sex count. The rates are over everyone."
            )
            intake.note("causes_limited", message, "For the rate at those ages, use --ages or --age-groups.")
        if self.has_unconfirmed_covid:
            message = (
                "Some deaths have the code U07.2 (COVID-19, virus not identified). The WHO counts them as COVID-19."
                " NCHS does not, and its list has only U07.1."
            )
            intake.note("covid_not_confirmed", message, "To count both, give a cause file with U07.1-U07.2.")

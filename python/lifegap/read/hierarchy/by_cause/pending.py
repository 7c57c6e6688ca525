"""Deaths that have no underlying cause yet may be of any cause, so the other causes of their cell get a range."""

import math
import re
from statistics import median

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.findings import DEATH_CODES, PUBLISHED
from lifegap.read.intake import Intake
from lifegap.read.records import sorting
from lifegap.read.records.sorting import ILL_DEFINED
from lifegap.read.values import icd
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, UNKNOWN, key

_PENDING = re.compile(
    r"(causes? (of death )?)?(pending( \w+){0,2}|uncoded|not (yet )?coded|awaiting \w+|under investigation)"
)
_SYMPTOMS = icd.read_ranges("R00-R99")
# R99 is heaped at twice its usual share of deaths, or with no other period to compare, at this share.
_HEAPED_SHARE = 0.03
_FEWEST_HEAPED = 5


class Waiting:
    """The deaths that may yet get another cause."""

    def __init__(self, intake: Intake) -> None:
        self.periods: list[str] = []
        # For each period, those deaths and all deaths.
        self.shares: dict[str, tuple[float, float]] = {}
        # Whether they are more than just of unknown cause.
        self.is_said = False


def is_pending(cause: Cause) -> bool:
    """Whether it stands for deaths with no cause, or with the nature of an injury in place of one."""
    is_said = cause.name == UNKNOWN or bool(_PENDING.fullmatch(key(cause.name)))
    return is_said or (not cause.is_mention and icd.lies_within(cause.codes, icd.NATURE_OF_INJURY))


def widen_other_causes(intake: Intake) -> None:
    causes = [intake.causes.get(name, Cause(name)) for name in intake.levels("cause") if name != ALL]
    pending = [cause for cause in causes if is_pending(cause)]
    injuries = [cause.name for cause in pending if cause.codes]
    blank = [cause.name for cause in pending if not cause.codes and not intake.settings.causes_final]
    ill_defined = None if intake.settings.causes_final else _ill_defined(causes)
    heaped = _heaped_periods(intake, ill_defined) if ill_defined else []
    others = [cause.name for cause in causes if cause not in pending and cause != ILL_DEFINED]
    if others and (blank or injuries or heaped):
        _ask(intake, blank, injuries, heaped)
        heaped += [month for month in sorted(intake.months) if month[:4] in heaped]
        is_heaped = f"(cause = {sql.literal(ill_defined or '')} and {_is_in('period', heaped)})"
        holders = [name for name in others if _holds_r99(intake.causes.get(name, Cause(name)))]
        rows = f"({_is_in('cause', blank + injuries)} or {is_heaped})"
        waiting = intake.kept(Waiting)
        waiting.periods, waiting.shares = intake.levels("period", f"{rows} and deaths_max > 0"), _shares(intake, rows)
        waiting.is_said = bool(heaped or set(blank) - {UNKNOWN})
        _widen(intake, rows, is_heaped, others, holders)
    if heaped and intake.has_death_codes():
        intake.con.execute(
            f"""
            update counts set {DEATH_CODES} = [
                struct_update(each, is_pending := each.is_pending or each.code is not distinct from 'R99')
                for each in {DEATH_CODES}
            ] where {_is_in("period", heaped)}
            """
        )
    intake.con.execute("delete from counts where cause = ?", [ILL_DEFINED.name])


def _is_in(column: str, names: list[str]) -> str:
    return f"{column} in ({', '.join(map(sql.literal, names))})" if names else "false"


def _holds_r99(cause: Cause) -> bool:
    return not cause.is_mention and icd.lies_within(ILL_DEFINED.codes, cause.codes)


def _ill_defined(causes: list[Cause]) -> str | None:
    """R99, or else the narrowest group of symptoms that holds it."""
    found = [cause for cause in causes if _holds_r99(cause) and icd.lies_within(cause.codes, _SYMPTOMS)]
    return min(found, key=lambda cause: (icd.breadth(cause.codes), cause != ILL_DEFINED)).name if found else None


def _shares(intake: Intake, rows: str) -> dict[str, tuple[float, float]]:
    """For each period with deaths, those of these rows, and those of all causes."""
    query = f"""
        select period, coalesce(sum(deaths_min) filter ({rows}), 0),
            coalesce(sum(deaths_min) filter (cause = 'All'), sum(deaths_min) filter (cause != ?)) as deaths
        from counts where not {_is_in("period", sorted(intake.months))} group by period having deaths > 0
    """
    return {period: (own, deaths) for period, own, deaths in intake.con.execute(query, [ILL_DEFINED.name]).fetchall()}


def _heaped_periods(intake: Intake, name: str) -> list[str]:
    """The latest periods, as far back as each has more ill-defined deaths than the earlier ones explain."""
    counted = _shares(intake, _is_in("cause", [name]))

    def last_day(period: str) -> str:
        span = intake.span(period)
        return str(span[1]) if span else period

    periods = sorted(counted, key=last_day)
    if len(periods) == 1:
        own, deaths = counted[periods[0]]
        is_r99 = intake.causes[name].codes == ILL_DEFINED.codes
        return periods if is_r99 and own >= max(_FEWEST_HEAPED, _HEAPED_SHARE * deaths) else []
    heaped: list[str] = []
    for period in reversed(periods[1:]):
        usual = median(counted[each][0] / counted[each][1] for each in periods[: len(periods) // 2])
        own, expected = counted[period][0], usual * counted[period][1]
        if own >= max(_FEWEST_HEAPED, 2 * expected, expected + 4 * math.sqrt(expected + 1)):
            heaped.insert(0, period)
        elif own > expected or expected >= _FEWEST_HEAPED or heaped:
            # A last period with hardly a death says nothing, and is passed over.
            break
    return heaped


def _ask(intake: Intake, blank: list[str], injuries: list[str], heaped: list[str]) -> None:
    def amount(names: list[str]) -> str | None:
        shares = {period: own / deaths for period, (own, deaths) in _shares(intake, _is_in("cause", names)).items()}
        most = f"select max(deaths_max) from counts where {_is_in('cause', names)}"
        if not sql.scalar(intake.con, most):
            return None
        worst = max(shares, key=shares.__getitem__, default=ALL)
        share = f"{shares[worst]:.0%}" if shares.get(worst, 0) >= 0.01 else "under 1%"
        periods = "" if worst == ALL else f" of {worst}"
        return share + periods + (", and less of other periods" if sum(map(bool, shares.values())) > 1 else "")

    effect = "They may be of any cause, so where they occur, each cause has a range in place of a count."
    remedy = "Add a later extract when there is one. If they will never get another cause, use --causes-final."
    if share := amount(blank):
        message = f"Some deaths have no cause yet ({share}), and are listed as {some_of(blank)}. {effect}"
        intake.warn("no_code", message, remedy)
    if heaped:
        message = f"Deaths are heaped under R99 in {some_of(heaped)}, as they are while causes are pending. {effect}"
        intake.warn("heaped_under_r99", message, remedy)
    if share := amount(injuries):
        message = (
            f"S and T codes give the nature of an injury, and are never underlying causes. Yet they are here: {share}."
            f" {effect}"
        )
        remedy = (
            "Was the wrong column read? Then map the underlying cause with --column 'HEADER=code'."
            " If coding is unfinished, add a later extract."
        )
        intake.warn("nature_of_injury", message, remedy)


def _widen(intake: Intake, is_pending: str, is_heaped: str, others: list[str], holders: list[str]) -> None:
    """`holders` are the causes that have the deaths under R99 already."""
    names = [name for name in intake.dimensions if name != "cause"]
    keys = sql.identifiers([*names, "age_from", "age_to"])
    same = " and ".join(
        [*(f"counts.{name} = waiting.{name}" for name in map(sql.identifier, names))]
        + [f"counts.{name} is not distinct from waiting.{name}" for name in ("age_from", "age_to")]
    )
    absent_is_zero = "true" if intake.settings.absent_is_zero else intake.of_records()
    is_holder = _is_in("counts.cause", holders)
    limited = sorting.limited([[intake.causes[name] for name in others if name in intake.causes]])
    places = " ".join(f"when {sql.literal(name)} then {n}" for name, n in sorting.places_in_fits(limited).items())

    def may_be_of(cause: str) -> str:
        """A death that is not of a cause's ages or sex will never be of that cause."""
        return f"waiting.fits[case {cause} {places} end] is distinct from '{sorting.NO}'" if limited else "true"

    intake.con.execute(
        f"""
        create or replace table waiting as
        select {keys}, min(source) as source, sum(deaths) as deaths,
            coalesce(sum(deaths) filter (is_heaped), 0) as heaped, {sorting.fits_sql(limited, "sex")} as fits
        from (
            select {keys}, cause, min(source) as source, min(deaths_max) as deaths, bool_or({is_heaped}) as is_heaped
            from counts where {is_pending} group by all
        )
        group by all having sum(deaths) > 0;

        insert into counts by name
        select * exclude (deaths, heaped, fits), 0 as deaths_min, 0 as deaths_max, 0 as deaths_read
        from (
            select *, unnest([{", ".join(map(sql.literal, others))}]) as cause from waiting where {absent_is_zero}
        ) as waiting
        anti join counts on counts.cause = waiting.cause and {same} where {may_be_of("waiting.cause")};

        update counts set
            deaths_max = deaths_max + waiting.deaths - if({is_holder}, waiting.heaped, 0),
            {", ".join(f"{name} = null" for name in PUBLISHED)}
        from waiting where {_is_in("counts.cause", others)} and {same} and {may_be_of("counts.cause")};
        drop table waiting
        """
    )

"""The deaths from all causes, where an export's causes are known to cover every death once."""

from lifegap.read.findings import NOT_PUBLISHED, Fact, Findings
from lifegap.read.formats.wonder import footers
from lifegap.read.formats.wonder.footers import Footer
from lifegap.read.formats.wonder.groups import Field
from lifegap.read.values import causes
from lifegap.read.values.labels import ALL, key


def summed(findings: Findings, footer: Footer, fields: list[Field], facts: list[Fact]) -> list[Fact]:
    if len(fields) != 1 or footer.cause() or footers.counts_mentions(fields[0].name):
        return []
    seen = {fact.group["cause"] for fact in facts}
    name = key(fields[0].name)
    if "113" in name:
        listed = causes.built_in("nchs_113")
        wanted = {cause.name for cause in causes.broadest(listed)}
        waiting = set(filter(footers.is_placeholder, seen))
        if not seen - waiting <= {cause.name for cause in listed} or (wanted - seen and not footer.absent):
            return []
        wanted |= waiting
    elif ("chapter" in name or name.endswith("cause of death")) and footer.shows_hidden and ALL not in seen:
        wanted = seen
    else:
        return []
    sums: dict[tuple[object, ...], Fact] = {}
    unseen = len(wanted - seen)
    start = (footer.absent[0] * unseen, footer.absent[1] * unseen) if footer.absent else (0, 0)
    for fact in facts:
        if fact.group["cause"] in wanted:
            group = {**fact.group, "cause": ALL}
            cell = (*group.values(), fact.band, fact.part)
            so_far = sums[cell].deaths if cell in sums else start
            deaths = so_far and fact.deaths and (so_far[0] + fact.deaths[0], so_far[1] + fact.deaths[1])
            sums[cell] = fact._replace(line=None, group=group, deaths=deaths, population=None, published=NOT_PUBLISHED)
    findings.note(
        "all_causes_summed", "All causes is the sum of the causes in the export, which cover every death.", ""
    )
    return list(sums.values())

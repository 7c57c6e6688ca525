"""Decides one dimension's tree, and asks where the evidence cannot."""

from collections import Counter
from dataclasses import dataclass

from lifegap import sql
from lifegap.errors import some_of
from lifegap.read.findings import Check
from lifegap.read.hierarchy import evidence as figures
from lifegap.read.hierarchy import places, repeats, stated, sums
from lifegap.read.hierarchy.by_cause import names, overlaps
from lifegap.read.hierarchy.evidence import Evidence, Sum
from lifegap.read.hierarchy.search import Search
from lifegap.read.hierarchy.tree import Node, Tree
from lifegap.read.intake import Intake
from lifegap.read.values import icd, labels, words
from lifegap.read.values.causes import Cause
from lifegap.read.values.labels import ALL, UNKNOWN


def decide(intake: Intake, name: str) -> Tree:
    decision = _Decision(intake, name, whole=False)
    if figures.is_sampled(intake) and decision.rests_on_numbers:
        decision = _Decision(intake, name, whole=True)
    decision.carry_out()
    return decision.tree


@dataclass(frozen=True)
class _Level:
    label: str
    has_deaths: bool
    has_people: bool
    deaths: float


class _Decision:
    """Nothing is changed or said until carry_out()."""

    def __init__(self, intake: Intake, name: str, whole: bool) -> None:
        self.intake, self.name = intake, name
        query = f"""
            select {sql.identifier(name)}, bool_or(cause is not null), coalesce(max(population) > 0, false),
                coalesce(sum(deaths_min), 0)
            from counts group by 1 order by min(source * 1e12 + coalesce(line, 0)), 1
        """
        self.levels = {row[0]: _Level(*row) for row in intake.con.execute(query).fetchall()}
        self.tree = tree = Tree(name, {label: Node() for label in self.levels if label != ALL})
        self.remarks: list[tuple[str, str, str, str]] = []
        self.renamed: str | None = None
        self._leftovers()
        are_places = name == "area" or places.are_states_and_nation(list(self.levels))
        if are_places:
            tree.codes = places.codes(intake, list(self.levels))
        is_stated = stated.apply(intake, tree)
        self.has_hierarchy = intake.is_named_in(intake.settings.hierarchy, name)
        place_doubt = None
        if are_places and not is_stated and not self.has_hierarchy:
            place_doubt = places.nest_known(intake, tree)
        if tree.total == UNKNOWN:
            self.renamed = UNKNOWN
        aliases = [ALL] if tree.total != ALL else []
        self.evidence: Evidence = figures.load(intake, name, [tree.total, *tree.nodes], aliases, whole)
        self.evidence.leftovers = [label for label, node in tree.nodes.items() if node.is_leftover]
        self.search = Search(tree, self.evidence)
        doubt = repeats.judge(intake, tree, self.evidence, self.remarks)
        if doubt:
            self._ask(*doubt)
        elif place_doubt and self.evidence.covers(self.evidence.target([places.NATION]), self._beside(places.NATION)):
            self._ask_of_total(places.NATION, place_doubt)
        elif not is_stated:
            # Equal groups hold none of each other, and an even gradient in their deaths would pass for margins.
            are_equal = repeats.is_repeated(self.evidence, tree.roots())
            if not (are_equal or self._are_of_records_alone):
                self._weigh()
            self._weigh_a_blank_label()
            self._ask_if_causes_overlap()
            if name == "area" and not (self.search.proven or tree.is_undecided or self.has_hierarchy):
                places.nest_zones(intake, tree)
        self._place_leftovers()

    @property
    def rests_on_numbers(self) -> bool:
        deciders = {self.tree.total_decided_by, *(node.decided_by for node in self.tree.nodes.values())}
        return bool(deciders & {"numbers", "undecided"}) or self.tree.is_deaths_only

    @property
    def _are_of_records_alone(self) -> bool:
        """A record has one level, so no level holds another's deaths."""
        others = (
            f"select count(*) from counts where {sql.identifier(self.name)} != ? and not ({self.intake.of_records()})"
        )
        has_people = any(level.has_people for level in self.levels.values() if level.label != ALL)
        return not has_people and not sql.scalar(self.intake.con, others, [ALL])

    @property
    def _has_total(self) -> bool:
        """Whether some row is known to be everyone's, beside which the other levels have figures."""
        kinds = (self.evidence.people, self.evidence.deaths)
        return self.tree.total != ALL or any(self.evidence.has(kind, ALL) for kind in kinds)

    def _leftovers(self) -> None:
        named = [level for level in self.levels.values() if level.label != ALL]
        has_people = any(level.has_people for level in named)
        for level in named:
            is_left = has_people and not level.has_people and words.is_leftover(level.label, self.name)
            is_unknown = labels.is_unknown(level.label)
            self.tree.nodes[level.label].is_leftover = is_left or is_unknown
            if is_left and not is_unknown:
                self._judge_leftover(level, level.deaths / max(sum(each.deaths for each in named), 1))

    def _judge_leftover(self, level: _Level, share: float) -> None:
        """A large Other is likely a group whose people are missing, and its deaths would raise everyone's rate."""
        said = f"{self.name} {level.label} has {share:.1%} of the deaths and no population"
        is_answered = self.intake.is_named_in(self.intake.settings.flat, self.name)
        has_everyone = ALL in self.levels and self.levels[ALL].has_people
        if share > 0.05 and words.mentions(level.label, "other") and not (is_answered or has_everyone):
            self.tree.nodes[level.label].is_leftover = False
            remedy = (
                "If it is a group of people, add its population. If its deaths are among the people of the other"
                f" levels, use --flat {self.name}, and they count in the total's rate."
            )
            self.remarks.append(("leftover_level", f"{said}, so the total has no rate.", remedy, "warning"))
        else:
            message = f"{said}. They count in the total, and add no people."
            self.remarks.append(("leftover_level", message, "If it is a group of people, add its population.", "info"))

    def _weigh(self) -> None:
        tree, evidence = self.tree, self.evidence
        if self.name == "area" and not self.has_hierarchy:
            places.weigh_nests(tree, evidence)
        self._parts_by_their_labels()
        self._total_by_its_label()
        whole = self._has_total and evidence.weigh(evidence.target([tree.total]), tree.roots(), 0)
        if not (whole and whole.is_proven):
            self._margin_of_sexes()
            self.search.subtotals()
        doubt = None
        if self._has_total:
            self._divide_total()
        else:
            self._total_by_its_numbers()
            doubt = None if self._has_total else self.search.margins()
        if not self._has_total:
            self._ask_if_in_doubt(doubt)
        elif self.search.doubts and not any(tree.nodes[level].adds for level in tree.roots()):
            tree.place(
                tree.roots(), ALL, False, "numbers", "some may be sums of others, so the published total is used"
            )
        self._say_where_it_stopped()

    def _parts_by_their_labels(self) -> None:
        tree, evidence, above = self.tree, self.evidence, ALL
        for level in self.levels:
            if not words.says_within(level):
                above = level
            elif level not in tree.roots():
                continue
            elif above in tree.nodes and evidence.covers(evidence.target([above]), [level]):
                tree.place([level], above, False, "label", "its label says that it is a part of the row before it")
            else:
                tree.set_apart([level], ALL, "label", "its label says that it is a part of another")

    def _total_by_its_label(self) -> None:
        tree, evidence = self.tree, self.evidence
        if tree.total != ALL:
            return
        marked = places.top_tier(self.intake, tree) if self.name == "area" else []
        named = [level for level in tree.roots() if words.says_total(level, self.name)]
        for level in reversed(evidence.by_size(marked if len(marked) == 1 else named)):
            target, others = evidence.target([level]), [each for each in tree.roots() if each != level]
            if any(evidence.covers(target, [other]) is False for other in others):
                continue
            if evidence.adds_up(evidence.target([ALL]), [level]) is False:
                continue
            by = ("source", "it is alone in the top tier") if marked == [level] else ("label", "its label says so")
            self._make_total(level, *by, as_all=self.name != "area")
            return

    def _make_total(self, level: str, by: str, why: str, as_all: bool = False) -> None:
        self.tree.make_total(level, by, why)
        if as_all or not self.levels[level].has_deaths:
            self.renamed = level
        message = f"{level} is the total of {self.name}, since {why}. It is not added to the other levels."
        remedy = f"If it is one of them, use --flat {self.name}."
        self.remarks.append(("total_found", message, remedy, "info"))

    def _margin_of_sexes(self) -> None:
        """Female and Male are everyone, so whatever stands in one column beside both is counted already."""
        tree, evidence = self.tree, self.evidence
        sexes = [level for level in tree.roots() if labels.standard_label("sex", level) in ("Female", "Male")]
        others = [level for level in tree.roots() if level not in sexes]
        are_letters = all(len(level) == 1 for level in others)
        if self.name == "sex" or len(sexes) != 2 or are_letters or self._has_total:
            return
        target = evidence.target(sexes)
        if evidence.within(target, others) == others and not any(evidence.adds_up(target, [o]) for o in others):
            tree.place(sexes, ALL, True, "label", "the two sexes are everyone")
            while others:
                found = evidence.best_sum(target, others)
                way = found.parts if found and found.is_proven else others
                tree.set_apart(way, ALL, "label", "they divide the same people as the sexes do")
                others = [level for level in others if level not in way]

    def _divide_total(self) -> None:
        tree, evidence = self.tree, self.evidence
        target, roots = evidence.target([tree.total]), tree.roots()
        if evidence.adds_up(target, roots) is False and self.search.margins_of(tree.total):
            return
        if tree.total_decided_by == "default" or tree.total == places.NATION:
            return
        if (adds := evidence.adds_up(target, roots)) is not None:
            why = f"{tree.total} equals their sum" if adds else f"they do not add up to {tree.total}"
            tree.place(roots, ALL, adds, "numbers", why)

    def _total_by_its_numbers(self) -> None:
        tree = self.tree
        *_, largest = self.evidence.by_size(tree.roots()) or [""]
        if largest in self.search.proven:
            self.search.margins_of(largest)
            if tree.roots() == [largest]:
                self._make_total(largest, "numbers", "it equals their sum in every cell")
        elif level := self.search.repeated_total():
            self._make_total(level, "numbers", "the other levels add up to it several times over")
            tree.place(tree.roots(), ALL, False, "numbers", "they share people in ways that were not found")
        elif self._is_just_above_the_others(largest):
            self._make_total(largest, "numbers", "it is just above their sum in every cell")
            tree.place(tree.roots(), ALL, False, "numbers", f"{largest} also has deaths that none of them has")

    def _is_just_above_the_others(self, level: str) -> bool:
        parts = self._beside(level)
        if len(parts) < 2 or self.tree.children(level):
            return False
        return self.evidence.bits_just_above(self.evidence.target([level]), parts) >= figures.JUST_ABOVE

    def _beside(self, level: str) -> list[str]:
        return [other for other in self.tree.roots() if other != level]

    def _weigh_a_blank_label(self) -> None:
        """blanks.py found those that are a plain sum. This one may stand above subtotals, or above only some parts."""
        tree, evidence = self.tree, self.evidence
        is_blank = any(self.name in origin.blank_labels and not origin.is_records for origin in self.intake.origins)
        if not is_blank or UNKNOWN not in tree.nodes or self._has_total or tree.is_undecided or not tree.roots():
            return
        target, roots, blank = evidence.target([UNKNOWN]), tree.roots(), self.levels[UNKNOWN]
        evidence.leftovers = [level for level in evidence.leftovers if level != UNKNOWN]
        found = evidence.weigh(target, roots, 0) if len(roots) > 1 else None
        if found and found.bits > 0 and not found.conflicts:
            self._make_total(UNKNOWN, "numbers", "it has no label, and equals their sum", as_all=True)
        elif evidence.covers(target, roots) and (blank.has_people or (len(roots) > 1 and blank.deaths >= 5)):
            self._ask_of_total(UNKNOWN, "its label is blank, and it is at least their sum in every cell")

    def _ask_if_causes_overlap(self) -> None:
        """A further dimension may hold causes, such as the drugs in an overdose."""
        tree, name = self.tree, self.name
        if name in sql.DIMENSIONS or tree.is_undecided or not (pairs := overlaps.sharing_levels(tree.roots())):
            return
        if not self._has_total:
            remedy = f"If they do, add the rows of their total, labelled All. {self._if_separate()}"
            self._ask(f"Do {pairs[0][0]} and {pairs[0][1]} overlap? By their names, one death may be in both.", remedy)
        elif not self.evidence.adds_up(self.evidence.target([tree.total]), tree.roots()):
            tree.place(tree.roots(), ALL, False, "label", "by their names, one death may be in several")

    def _if_separate(self) -> str:
        """The other answer to any question. Alone, --flat would add the subtotals that were found to their parts."""
        tree, name = self.tree, self.name
        parents = dict.fromkeys(node.parent for node in tree.nodes.values() if node.parent not in (None, ALL))
        if any(node.breakdown > 1 for node in tree.nodes.values()) or len(parents) > 4:
            return f"If not, list the levels that count everyone once, with --hierarchy '{name}=All:A+B'."
        flags = [f"--hierarchy '{name}={parent}:{'+'.join(tree.children(str(parent)))}'" for parent in parents]
        return f"If they are separate groups, use {' '.join([*flags, f'--flat {name}'])}, and they are summed."

    def _ask_if_in_doubt(self, margin: Sum | None) -> None:
        tree, name = self.tree, self.name
        roots = tree.roots()
        flat = self._if_separate()
        if self.search.doubts:
            level, found = list(self.search.doubts.items())[-1]
            if len(found.parts) == len(roots) - 1:
                self._ask_of_total(
                    level, "its people equal their sum, and its deaths do not" if found.conflicts else ""
                )
                return
            question = f"Is {level} the sum of {some_of(found.parts)}? The numbers suggest it, and cannot prove it."
            self._ask(question, f"If it is, use --hierarchy '{name}={level}:{'+'.join(found.parts)}'. {flat}")
        elif margin:
            question = f"Are {some_of(margin.parts)} everyone? The other levels add up to about the same."
            self._ask(question, f"If they are, use --hierarchy '{name}=All:{'+'.join(margin.parts)}'. {flat}")
        elif self.name == "area" and len(top := places.top_tier(self.intake, tree)) > 1:
            question = f"Do {some_of(top)} contain the other areas? They are of a higher tier."
            self._ask(question, f"If they do, use --hierarchy '{name}=All:{'+'.join(top)}'. {flat}")
        elif self._is_about_half(roots):
            question = (
                f"Is {self.evidence.by_size(roots)[-1]} a total above subtotals? The others add up to about twice it."
            )
            self._ask(question, f"If it is, use {self._flag(self.evidence.by_size(roots)[-1])}. {flat}")
        elif self.search.proven and len(set(roots) - set(self.search.proven)) > sums.EXHAUSTIVE:
            question = (
                f"Are there more subtotals than {some_of(self.search.proven, 3)}? There are too many levels to tell."
            )
            self._ask(question, f"List them all with --hierarchy '{name}=PARENT:A+B', and add --flat {name}.")
        elif len(roots) > 1:
            self._judge_the_largest(roots)

    def _is_about_half(self, roots: list[str]) -> bool:
        *others, largest = self.evidence.by_size(roots) or [""]
        twice = self.evidence.target([largest] * 2)
        return len(others) > 5 and self.evidence.bits_just_above(twice, others) >= figures.JUST_ABOVE

    def _judge_the_largest(self, roots: list[str]) -> None:
        """A level that could hold all the others stays a part, unless something more than its size speaks."""
        evidence = self.evidence
        has_records = any(origin.is_records for origin in self.intake.origins)
        # Records count each death once, so a level that only they have is no total.
        in_tables = set(self.intake.levels(self.name, f"not {self.intake.of_records()}") if has_records else roots)
        if len(roots := [level for level in roots if level in in_tables]) < 2:
            return
        *others, largest = evidence.by_size(roots)
        target = evidence.target([largest])
        holds_all = evidence.covers(target, others)
        for level in others if holds_all else roots:
            if words.suggests_total(level) and level not in self.search.proven and self._could_hold_some(level, roots):
                remedy = f"If it is, use --hierarchy '{self.name}={level}:A+B'. {self._if_separate()}"
                self._ask(f"Is {level} the sum of some other levels? Its label suggests it.", remedy)
                return
        if largest in words.standard_labels() or not holds_all:
            return
        fits = [fit for fit in evidence.fits(target, others) if fit]
        complement = labels.key(largest).removeprefix("non").removeprefix("t").strip()
        if any(level in self.search.proven or labels.key(level) == complement for level in others):
            return
        if largest in self.search.proven:
            self._ask_of_total(largest, f"it is the sum of {some_of(self.tree.children(largest), 4)}")
        elif len(others) > 1 and fits and all(fit.matches for fit in fits) and _are_telling(fits):
            self._ask_of_total(largest, "")
        elif len(others) > 1 and fits and all(_is_close(fit) for fit in fits) and not self._is_known(largest):
            self._ask_of_total(largest, "it is only a little more than their sum in every cell")
        elif words.suggests_total(largest) or (self.name == "area" and _is_of_a_wider_kind(largest, others)):
            self._ask_of_total(largest, "its name suggests it, and it is more than their sum in every cell")
        elif any(fit.ratio < 1 for fit in fits):
            # Only rounding or hidden counts let it hold them.
            return
        elif len(others) > 3 and not self._is_known(largest) and not words.are_of_one_kind([largest, *others]):
            self._ask_of_total(largest, "it is more than all of them together in every cell")
        elif len(others) > 1:
            # It is common among a few levels.
            message = f"{largest} is more than all other levels of {self.name} together, and was taken as one of them."
            self.remarks.append(("large_part", message, f"If it is their total, use {self._flag(largest)}.", "info"))

    def _is_known(self, level: str) -> bool:
        """Whether its name says what it is: a county, a state, a country among countries, or a cause among causes."""
        others = self._beside(level)
        if self.name == "area":
            countries = places.countries(self.intake, self.tree, [level, *others])
            is_a_country = level in countries and len(countries) > len(others) / 2
            return is_a_country or places.is_known(self.tree, level) or places.has_neighbours(self.intake, level)
        return names.meaning(Cause(level, icd.leading_codes(level))) is not None

    def _could_hold_some(self, level: str, levels: list[str]) -> bool:
        return len(self.evidence.within(self.evidence.target([level]), levels)) > 1

    def _flag(self, level: str) -> str:
        return f"--total '{self.name}={level}'"

    def _ask_of_total(self, level: str, why: str) -> None:
        why = why or "it is about their sum, which may be chance"
        remedy = f"If it does, use {self._flag(level)}, and it stands for them. {self._if_separate()}"
        self._ask(f"Does {level} contain the other levels? It may: {why}.", remedy, "total_suspected")

    def _ask(self, question: str, remedy: str, code: str = "structure_undecided") -> None:
        self.tree.leave_undecided(question)
        self.remarks.append((code, f"The levels of {self.name} are not summed. {question}", remedy, "warning"))

    def _place_leftovers(self) -> None:
        tree = self.tree
        adds = {tree.nodes[level].adds for level in tree.roots()}
        for level, node in tree.nodes.items():
            if node.is_leftover and node.parent == ALL and node.decided_by == "default":
                node.adds = next(iter(adds)) if len(adds) == 1 else None
                node.decided_by, node.why = "label", f"{level} is a leftover: its deaths count, and it adds no people"

    def _say_where_it_stopped(self) -> None:
        roots = self.tree.roots()
        if len(roots) <= sums.EXHAUSTIVE or self._has_total or self.tree.is_undecided:
            return
        if self.name == "area" and all(places.is_known(self.tree, level) for level in roots):
            return
        message = (
            f"Among the {len(roots):,} levels of {self.name}, none was found to be the sum of others."
            " With so many, only the likeliest combinations were tried."
        )
        self.remarks.append(("search_bounded", message, "If some are sums of others, use --hierarchy.", "info"))

    def carry_out(self) -> None:
        if self.renamed:
            column = sql.identifier(self.name)
            self.intake.con.execute(f"update counts set {column} = 'All' where {column} = ?", [self.renamed])
            self.tree.total, self.tree.total_why = ALL, f"{self.renamed}: {self.tree.total_why}"
        nodes = self.tree.nodes
        parents = {node.parent for node in nodes.values() if node.decided_by == "numbers"}
        if found := [level for level in nodes if level in parents or nodes[level].breakdown > 1]:
            message = f"In {self.name}, {some_of(found)} share people with other levels, and are not counted twice."
            self.intake.note("subtotals_found", message, "`lifegap check` shows the tree, and --hierarchy states one.")
        check = Check("structure", self.name, len(nodes), sum(n.decided_by != "undecided" for n in nodes.values()))
        for code, message, remedy, severity in self.remarks:
            self.intake.warn(code, message, remedy, severity)
            if code in ("structure_undecided", "total_suspected"):
                check = check._replace(message=message, remedy=remedy)
        self.intake.add_check(check)


def _is_close(fit: sums.Fit) -> bool:
    """The more cells agree, the wider the gap that still suggests a total."""
    return fit.telling_cells > 0 and fit.ratio < (1.1 if fit.telling_cells > 2 else 1.03)


def _are_telling(fits: list[sums.Fit]) -> bool:
    """Round or tiny figures match within their rounding whatever they are."""
    return sum(fit.bits for fit in fits) > 3 or (len(fits) > 1 and all(fit.is_exact and fit.bits for fit in fits))


def _is_of_a_wider_kind(area: str, others: list[str]) -> bool:
    """A state or a country among places that are neither, or the one name without the others' "County"."""
    if words.is_state(bare := words.bare_place(area)) or words.is_country(bare):
        return not any(words.is_state(each) or words.is_country(each) or words.is_country_code(each) for each in others)
    ending, count = Counter(other.split()[-1] for other in others).most_common(1)[0]
    return count == len(others) > 1 and words.ranked(ending, "tier") is not None and not area.endswith(ending)

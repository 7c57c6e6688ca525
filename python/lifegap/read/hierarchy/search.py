"""Finds subtotals, unions and stacked margins from the numbers alone."""

import math
from dataclasses import dataclass, field

from lifegap.errors import some_of
from lifegap.read.hierarchy import sums
from lifegap.read.hierarchy.evidence import SUSPECT, Evidence, Sum
from lifegap.read.hierarchy.tree import Tree
from lifegap.read.values import labels
from lifegap.read.values.labels import ALL

# Only this many of the largest levels are tried as sums of any others. The rest are tried as sums of their neighbours.
MOST_TARGETS, MOST_TARGETS_AMONG_MANY = 150, 10
_MOST_MARGINS = 5


@dataclass
class Search:
    tree: Tree
    evidence: Evidence
    # Levels that seem to be sums, where that could not be proven.
    doubts: dict[str, Sum] = field(default_factory=dict)
    # Those that are, each with its finest parts.
    proven: dict[str, list[str]] = field(default_factory=dict)

    def subtotals(self) -> None:
        """From the smallest level up, so that each is tried against what is not yet inside another."""
        tree, evidence = self.tree, self.evidence
        levels = evidence.by_size(tree.roots())
        self._neighbours()
        most = MOST_TARGETS if len(levels) <= sums.MOST_FITTED else MOST_TARGETS_AMONG_MANY
        for number, level in list(enumerate(levels))[-most:]:
            if level in self.proven or tree.children(level):
                continue
            smaller = set(levels[:number])
            target = evidence.target([level])
            roots = [each for each in tree.roots() if each in smaller]
            found = evidence.best_sum(target, roots)
            finest = [each for each in tree.nodes if each in smaller and each not in self.proven]
            if not (found and found.is_proven) and finest != roots:
                other = evidence.best_sum(target, finest)
                found = other if other and (other.is_proven or not found) else found
            if found and not _are_both_sexes(level, found.parts):
                self._accept(level, found)
        if evidence.is_coarse and not self.doubts and len(levels) <= sums.EXHAUSTIVE:
            self._rounded_subtotals()

    def _rounded_subtotals(self) -> None:
        """Each may prove too little by itself. Together, they stand after their parts, or before, down the file."""
        evidence, roots = self.evidence, self.tree.roots()
        for levels in (roots, roots[::-1]):
            # For the rows up to each, the most evidence that they are subtotals with their parts.
            best: dict[int, tuple[float, dict[str, Sum]]] = {0: (0, {})}
            for end, level in enumerate(levels):
                for start in [start for start in best if start < end - 1]:
                    fit = evidence.fits(evidence.target([level]), levels[start:end])[1]
                    bits = best[start][0] + fit.bits_if_rounded - 1 if fit and fit.matches else -math.inf
                    if bits > best.get(end + 1, (-math.inf, {}))[0]:
                        best[end + 1] = bits, best[start][1] | {level: Sum(levels[start:end], 0, fits_rounding=True)}
            bits, found = best.get(len(levels), (0, {}))
            if bits >= SUSPECT and len(found) > 1:
                self.doubts |= found

    def _neighbours(self) -> None:
        """Only among many levels, where the full search is bounded."""
        evidence, roots = self.evidence, self.tree.roots()
        for kind in (evidence.people, evidence.deaths) if len(roots) > sums.EXHAUSTIVE else ():
            for place, run in (
                list(sums.neighbouring_runs(kind, evidence.places(roots)))[:2000] if kind.low.size else ()
            ):
                level, parts = evidence.levels[place], [evidence.levels[each] for each in run]
                if level in self.proven or len(evidence.within(evidence.target([level]), parts)) < len(parts):
                    continue
                found = evidence.weigh(evidence.target([level]), parts, math.log2(2 * len(roots)))
                if found and found.is_proven and all(self.tree.nodes[part].parent == ALL for part in parts):
                    self._accept(level, found)

    def _accept(self, level: str, found: Sum) -> None:
        if not found.is_proven:
            self.doubts[level] = found
            return
        tree = self.tree
        finest = self.proven[level] = [each for part in found.parts for each in self.proven.get(part, [part])]
        why = f"{level} equals their sum in every cell"
        # The largest levels that lie wholly inside it.
        inside = {each for each, parts in self.proven.items() if each != level and set(parts) <= set(finest)}
        inside = {each for each in inside | set(finest) if tree.nodes[each].breakdown == 1}
        tops = [each for each in tree.nodes if each in inside and tree.nodes[each].parent not in inside]
        parents = {tree.nodes[top].parent for top in tops}
        if parents == {ALL}:
            tree.place(tops, level, True, "numbers", why)
        else:
            tree.set_apart([level], ALL, "numbers", f"it is the sum of {some_of(tops, 4)}, which are counted already")

    def margins_of(self, total: str) -> bool:
        """Find each way in which the roots divide a total. One is summed, and the rest stand beside it."""
        tree, target = self.tree, self.evidence.target([total])
        is_own = total in tree.nodes
        parent = total if is_own else ALL
        has_one = is_own and bool(tree.children(total))
        rest = [level for level in tree.roots() if level != total]
        for _ in range(_MOST_MARGINS):
            found = self.evidence.best_sum(target, rest)
            if not found or not found.is_proven:
                break
            if has_one:
                tree.set_apart(found.parts, parent, "numbers", "they divide the same total in another way")
            else:
                tree.place(found.parts, parent, True, "numbers", f"{total} equals their sum in every cell")
            has_one, rest = True, [level for level in rest if level not in found.parts]
        if has_one and not is_own:
            for level in rest:
                tree.set_apart([level], ALL, "numbers", f"the other levels add up to {total} without it")
        return has_one

    def margins(self) -> Sum | None:
        """With no total, the roots may still divide everyone several times over. Returns what is left in doubt."""
        tree, evidence, roots = self.tree, self.evidence, self.tree.roots()
        for count in range(min(_MOST_MARGINS, len(roots) // 2), 1, -1):
            target, rest = evidence.target(roots, divided_by=count), list(roots)
            found: list[Sum] = []
            while len(found) < count and (margin := evidence.best_sum(target, rest)):
                found.append(margin)
                rest = [level for level in rest if level not in margin.parts]
            if len(found) < count - 1 or len(found[0].parts) < 2 or len(roots) - len(found[0].parts) < 2:
                continue
            if not all(margin.is_proven for margin in found[: count - 1]):
                if found[0].bits >= SUSPECT or self._is_as_large_as_the_rest(found[0].parts, count):
                    return found[0]
                continue
            ways = sorted(
                filter(None, [*(margin.parts for margin in found), rest]), key=lambda way: roots.index(way[0])
            )
            tree.place(ways[0], ALL, True, "numbers", "they add up to the same as other levels do")
            for way in ways[1:]:
                tree.set_apart(way, ALL, "numbers", "they divide the same total in another way")
            break
        return None

    def _is_as_large_as_the_rest(self, parts: list[str], margins: int) -> bool:
        """For rounded figures. A share of all the levels has some of these in it, and so matches too easily."""
        roots = self.tree.roots()
        target = self.evidence.target([level for level in roots if level not in parts], divided_by=margins - 1)
        found = self.evidence.weigh(target, parts, math.log2(math.comb(len(roots), len(parts))))
        return bool(found and found.fits_rounding)

    def repeated_total(self) -> str | None:
        """The largest level, if the rest add up to it several times over in ways that were not found."""
        *rest, largest = self.evidence.by_size(self.tree.roots()) or [""]
        for count in range(2, min(_MOST_MARGINS, len(rest) // 2) + 1):
            found = self.evidence.weigh(self.evidence.target([largest] * count), rest, 2)
            if found and found.is_proven:
                return largest
        return None


def _are_both_sexes(level: str, parts: list[str]) -> bool:
    return {labels.standard_label("sex", each) for each in (level, *parts)} == {"Female", "Male"}

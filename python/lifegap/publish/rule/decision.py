"""Decides what one dataset shows: its totals first, then spans of ages, and last the single bands."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from scipy.special import binom

from lifegap.ages import OPEN_AGE
from lifegap.publish.rule.bands import withheld_bands
from lifegap.publish.rule.complements import DEAR, Complements
from lifegap.publish.rule.counts import Counts, Flags, Floats
from lifegap.publish.rule.families import directions
from lifegap.publish.rule.shared_bands import share_bands
from lifegap.publish.rule.spans import Spans, broad_ages
from lifegap.publish.rule.sums import sums_of
from lifegap.warehouse.axes import Axis, Period

# A group of this many deaths has a reliable rate to lose.
_RELIABLE = 20
_LARGE = 100
# With fewer ways than this, the audit could solve a group's rounded years lost for its bands.
_WAYS = 1e10


class Decision:
    """With `is_public`, the source has published the small counts itself, so nothing is withheld beside them."""

    def __init__(
        self, counts: Counts, axes: Mapping[str, Axis], periods: Sequence[Period], below: float, is_public: bool
    ) -> None:
        self.below, self.is_public = below, is_public
        ways = directions(counts, axes, periods)
        self._depth = np.sum([each.places > 0 for each in ways if each.name != "period"], axis=0)
        causes = axes["cause"]
        # All causes and those directly under it, which tables list, matter more than the ones nested in them.
        self._is_leading = np.isin(causes.levels, [causes.total, *causes.parents])[counts.codes["cause"]]
        self._sums = sums_of(counts, ways, below)
        self._complements = Complements(self._sums)

        of_people = [number for number, each in enumerate(ways) if each.name not in ("period", "cause")]
        is_linking = np.isin(self._sums.batches % len(ways), of_people) & (not is_public)
        shared = share_bands(counts, self._sums.signs[np.flatnonzero(is_linking)])
        has_small_band = self._small_bands(counts).any(axis=1)
        self.counts, self.merged_bands = shared.counts, shared.is_merged
        self._must_be_broad = has_small_band | shared.is_revealing
        self.small_bands = self._small_bands(self.counts)

        small = (self.is_small(counts.totals) | self.is_small(counts.widths)) & counts.is_exact
        # A cause's deaths in the whole population single out no group of people, so a large one is never withheld.
        prices = self._prices(counts.totals, small & counts.is_leftover, self._depth == (counts.codes["cause"] > 0))
        # Small counts that force no complement, unless they are chosen as one.
        self._is_excused = counts.is_leftover | is_public
        solved, self.is_given_away = self._complements.against_all_sums(
            small & ~self._is_excused, prices, counts.totals <= 1
        )
        self._is_excused &= ~solved
        self.has_no_total: Flags = small | solved

        age_groups = counts.rows[~counts.rows.is_all_ages][["age_from", "age_to"]].drop_duplicates()
        self._spans = sorted(age_groups.itertuples(index=False, name=None))
        self._spans += [(0, age) for age in counts.infants]
        self.broad_ages: list[int] = []
        self.is_broad = self.is_solvable = np.zeros(len(small), bool)
        self.hidden_bands = np.zeros(counts.bands.shape, bool)

    def _small_bands(self, counts: Counts) -> Flags:
        return (self.is_small(counts.bands) | self.is_small(counts.band_widths)) & counts.is_exact_band

    def is_small(self, deaths: Floats) -> Flags:
        return (deaths > 1e-6) & (deaths < self.below)

    def by_single_bands(self) -> None:
        self._show(self._spans)
        self.hidden_bands = self.small_bands
        if not self.is_public:
            self.hidden_bands = withheld_bands(self.counts, self._sums, self.spans, self.small_bands, self._is_excused)
            self.hidden_bands |= self.merged_bands

    def by_broad_ages(self) -> None:
        counts = self.counts
        self.broad_ages = broad_ages(counts)
        self._show([*self._spans, *((0, age) for age in self.broad_ages)])
        spans = self.spans
        cuts = [age for age in spans.ages if age in (0, OPEN_AGE) or age in counts.ages]
        is_broad = self.has_no_total | self._must_be_broad | self.small_bands.any(axis=1)
        for age in spans.ages[1:]:
            if age in cuts:
                is_broad |= spans.is_withheld(0, age)
            elif len(later := counts.ages[counts.ages > age]):
                # Infants who are shown apart from the rest of their band.
                rest = counts.under(later[0], is_exact=True) - spans.deaths(0, age)
                is_broad |= spans.is_known(0, age) & self.is_small(rest)
        # Parents and siblings must not give the bands back, so each stretch of several bands is protected in turn.
        stretches = [
            (a, b) for a, b in pairwise(cuts) if ((counts.ages > a) & (counts.ages < b)).sum() > (b == OPEN_AGE)
        ]
        empty = [spans.is_known_empty(*each) for each in stretches]
        while True:
            before = is_broad.sum()
            for stretch, is_empty in zip(stretches, empty, strict=True):
                # A group whose bands are not cut at the stretch's ends can still serve as a complement.
                deaths = np.where(np.isnan(own := spans.deaths(*stretch)), counts.totals, own)
                is_broad |= self._protect(is_broad & ~is_empty, np.where(is_empty, np.nan, deaths))
            if is_broad.sum() == before:
                break
        self.is_broad = is_broad
        self.is_solvable = self._ways() < _WAYS

    def _ways(self) -> Floats:
        """In how many ways each group's deaths could lie in its bands, given its broad ages."""
        counts, found = self.counts, np.ones(len(self.is_broad))
        for first, end in pairwise([0, *sorted(self.broad_ages), OPEN_AGE]):
            within = (counts.ages >= first) & (counts.ages < end)
            bands = (~counts.is_inside[:, within]).sum(axis=1).clip(1)
            found *= binom(counts.bands[:, within].sum(axis=1) + bands - 1, bands - 1).clip(max=_WAYS)
        return found

    def _show(self, spans: Sequence[tuple[float, float]]) -> None:
        self.spans = Spans(self.counts, {age for each in spans for age in each}, self.below, self.has_no_total)
        for first, end in spans:
            self.spans.show(first, end, self._protect)

    def _protect(self, hidden: Flags, deaths: Floats) -> Flags:
        prices = self._prices(deaths, hidden & self._is_excused, self._depth == 0)
        return hidden | self._complements.of(hidden & ~self._is_excused, prices)

    def _prices(self, deaths: Floats, is_blank: Flags, is_frozen: Flags) -> Floats:
        """What it costs readers to lose each count. A total along one dimension is the last to go."""
        deaths, depth = np.nan_to_num(deaths), self._depth
        prices = (1 + np.log1p(deaths) / 4) * np.where(deaths >= _RELIABLE, 4, 1) * np.where(self._is_leading, 3, 1)
        prices *= np.select([depth == 0, depth == 1], [1000, 30], 1)
        prices[(depth <= 1) & (deaths >= _LARGE)] *= DEAR
        # The totals beside it give away a leftover along one dimension.
        prices[is_blank] = np.where(depth[is_blank] > 1, 0.1, np.inf)
        prices[(is_frozen & (deaths >= _LARGE)) | ((deaths < 1e-6) & ~is_blank) | self.counts.is_sources] = np.inf
        return np.where(self.is_public, np.inf, prices)

"""Every figure in the written files, as a limit on how the deaths could differ from the real ones.

Counts are exact. Other figures enter to first order, within the rounding that their digits show.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

from audit.truth import SMALL, Array, Truth
from audit.weights import weights
from lifegap import sql

# Rows of the truth, and what a death in each of their bands does to a figure.
Side = tuple[Array, Array]

_SUMS = {
    "adjusted_rates": {"rate": "adjusted deaths"},
    "ypll": {
        "ypll": "ypll",
        "rate": "ypll",
        "adjusted_rate": "adjusted ypll",
        "adjusted_rate_all_ages": "adjusted ypll",
    },
    "yll": {"yll": "yll", "rate": "yll", "adjusted_rate": "adjusted yll"},
}
_COMPARED = {"adjusted_rate": "adjusted deaths", "ypll_rate": "adjusted ypll", "yll_rate": "adjusted yll"}


class Published:
    def __init__(self, truth: Truth, folder: Path) -> None:
        self._truth, self._folder, self._weights = truth, folder, weights(truth)
        self._parts: list[tuple[sparse.csr_array, Array, Array]] = []
        self._counts()
        self.counts = sum(len(low) for _, low, _ in self._parts)
        self._sums()
        self._comparisons()
        effects, lows, highs = zip(*self._parts, strict=True)
        # A row for each figure, and a column for each band of each group.
        self.effects, self.low, self.high = sparse.vstack(effects, format="csr"), np.hstack(lows), np.hstack(highs)

    def _file(self, name: str) -> str:
        return f"(from read_parquet({sql.file_literal(self._folder / f'{name}.parquet')}) where {self._truth.where})"

    def _both(self, name: str, key: Sequence[str], where: str) -> tuple[pd.DataFrame, Array]:
        """The written rows, with each real figure beside them as `real NAME`."""
        truth = self._truth
        query = f"""
            select written.*, columns(real.*) as "real \\0" from (from {self._file(name)} where {where}) as written
            join (from {name} where {truth.where}) as real using ({sql.identifiers(["dataset", *truth.labels, *key])})
        """
        rows = truth.con.execute(query).df()
        return rows, truth.find(rows)

    def _add(self, sides: Sequence[Side], low: Array, high: Array) -> None:
        bands = len(self._truth.starts)
        values = np.nan_to_num(np.hstack([each for _, each in sides]))
        columns = np.hstack([self._truth.whole[rows][:, None] * bands + np.arange(bands) for rows, _ in sides])
        scale = abs(values).max(axis=1, initial=0)
        kept = (scale > 0) & ~np.isnan(low)
        values, columns, scale = values[kept], columns[kept], scale[kept]
        row, place = np.nonzero(values)
        shape = (len(values), self._truth.deaths.size)
        effects = sparse.csr_array((values[row, place] / scale[row], (row, columns[row, place])), shape=shape)
        self._parts.append((effects, low[kept] / scale, high[kept] / scale))

    def _counts(self) -> None:
        truth = self._truth
        for name, where in (
            ("crude_rates", "true"),
            ("cells", "age_from is not null"),
            ("infant_mortality", "measure = 'infant'"),
        ):
            if not (self._folder / f"{name}.parquet").exists():
                continue
            rows = truth.con.execute(f"from {self._file(name)} where {where}").df()
            rows = rows.assign(age_from=0, age_to=1) if name == "infant_mortality" else rows
            rows = rows[truth.find(rows) >= 0]
            places, is_shown, ages = truth.find(rows), rows.deaths_min.notna().to_numpy(), truth.within(rows)
            if name == "crude_rates":
                self.has_total = np.isin(np.arange(len(truth.rows)), places[is_shown])
            if name == "cells":
                is_single = is_shown & (ages.sum(axis=1) == 1)
                self.is_shown_whole = np.bincount(places[is_single], minlength=len(truth.rows)) == len(truth.starts)
            real, codes = (truth.deaths[truth.whole[places]] * ages).sum(axis=1), rows.note_codes.fillna("")
            # A total's deaths of unknown age stay as they are.
            real = truth.totals[places] if name == "crude_rates" else real
            is_small, is_large = (
                codes.str.contains(code).to_numpy(bool) for code in ("small_count", "protects_another")
            )
            # Release 0.2 gave no reason, but showed its zeros.
            has_some = is_small | ((codes == "withheld").to_numpy(bool) & (name == "crude_rates"))
            low = np.select([is_shown, has_some, is_large], [0, 1 - real, SMALL - real], np.nan)
            self._add([(places, ages)], low, np.select([is_shown, is_small], [0, SMALL - 1 - real], np.inf))

    def _figure(self, rows: pd.DataFrame, name: str, sides: Sequence[Side], is_main: bool) -> None:
        """An estimate, its limits and its error. These move with it, and with its variance."""
        prefix = "" if is_main else f"{name}_"
        columns = [each for each in (name, f"{prefix}ci_lower", f"{prefix}ci_upper", f"{prefix}se") if each in rows]
        written, real = (
            rows[[f"{start}{each}" for each in columns]].to_numpy(float, na_value=np.nan) for start in ("", "real ")
        )
        unit = _units(written, real)
        variance = sum((each**2 * self._truth.deaths[places]).sum(axis=1) for places, each in sides)
        # Limits may be set from the rounded estimate. Then only their distances from it tell anything.
        are_distances = (abs(written - real) > unit[:, None] * 0.501 + 1e-9 * abs(real)).any()
        for number, column in enumerate(columns):
            is_error, is_distance = column == "se", are_distances and "ci_" in column
            arm = (
                np.nan_to_num(real[:, number] - real[:, 0] * (not is_error))
                / 2
                / np.where(variance > 0, variance, np.inf)
            )
            moved = [
                (places, each * (not is_error and not is_distance) + arm[:, None] * each**2) for places, each in sides
            ]
            slack = written[:, number] - real[:, number] - (written[:, 0] - real[:, 0]) * is_distance
            # A limit that would cross zero is rounded by itself.
            slack[abs(slack) > unit * 0.501 + 1e-9 * abs(real[:, number])] = np.nan
            self._add(moved, slack - unit / 2, slack + unit / 2)

    def _scaled(self, measure: str, places: Array, value: Array) -> Array:
        """The weights that give this value."""
        each = self._weights[measure][places]
        total = (each * self._truth.deaths[places]).sum(axis=1)
        return np.asarray(each * np.nan_to_num(value / np.where(total > 0, total, np.inf))[:, None])

    def _sums(self) -> None:
        for mart, figures in _SUMS.items():
            rows, places = self._both(mart, [], f"coalesce({', '.join(figures)}) > 0")
            for name, measure in figures.items():
                self._figure(rows, name, [(places, self._scaled(measure, places, _real(rows, name)))], name == "rate")
        rows, places = self._both("life_expectancy", ["age_from"], "years is not null")
        is_old = (rows.age_from == 65).to_numpy(bool)[:, None]
        life = np.where(is_old, self._weights["life at 65"][places], self._weights["life"][places])
        self._figure(rows, "years", [(places, life)], True)

    def _of(self, mart: str, column: str) -> Array:
        """A real figure, for each row of the truth."""
        rows = self._truth.con.execute(f"from {mart} where {self._truth.where}").df()
        found = np.zeros(len(self._truth.totals))
        found[self._truth.find(rows)] = rows[column].fillna(0)
        return found

    def _references(self, rows: pd.DataFrame) -> Array:
        others = rows[self._truth.labels].copy()
        for name in others:
            is_social = name in self._truth.people and name != "area"
            others[name] = others[name].mask(
                (rows.dimension == name) | ((rows.dimension == "All") & is_social), rows.reference
            )
        return self._truth.find(others)

    def _ratio(self, measure: str, own: Array, other: Array, ratio: Array) -> list[Side]:
        return [(own, self._scaled(measure, own, ratio)), (other, -self._scaled(measure, other, ratio))]

    def _comparisons(self) -> None:
        truth, life = self._truth, self._weights["life"]
        rates = {"adjusted_rate": self._of("adjusted_rates", "rate")}
        rates |= {f"{mart}_rate": self._of(mart, "adjusted_rate") for mart in ("ypll", "yll")}

        def difference(name: str, own: Array, other: Array) -> list[Side]:
            return [
                (each, sign * self._scaled(_COMPARED[name], each, rates[name][each]))
                for each, sign in ((own, 1), (other, -1))
            ]

        for name, measure in _COMPARED.items():
            rows, own = self._both("disparities", ["dimension", "measure"], f"measure = '{name}' and difference != 0")
            other = self._references(rows)
            self._figure(rows, "ratio", self._ratio(measure, own, other, _real(rows, "ratio")), True)
            self._figure(rows, "difference", difference(name, own, other), False)

        rows, own = self._both("gaps", ["dimension"], "coalesce(gap, life_expectancy_gap, syll_gap) != 0")
        other = self._references(rows)
        self._figure(rows, "life_expectancy_gap", [(own, -life[own]), (other, life[other])], False)
        self._figure(rows, "syll_gap", difference("yll_rate", own, other), False)
        shares = truth.population[own] / truth.population[other].clip(1)
        lost = self._scaled("yll", own, self._of("yll", "yll")[own])
        per_person = 1e5 / truth.population[own].sum(axis=1, keepdims=True).clip(1)
        for name, each in {"gap": lost * per_person, "gap_years": lost, "excess_deaths": truth.ages[own]}.items():
            self._figure(rows, name, [(own, each), (other, -each * shares)], name == "gap")

        rows, own = self._both("smr", [], "expected > 0")
        totals = {
            name: axis.total
            for name, axis in truth.axes.items()
            if (name in truth.people and name != "sex") or axis.members
        }
        other = truth.find(rows.assign(**totals))
        expected = truth.population[own] / truth.population[other].clip(1)
        self._figure(rows, "expected", [(other, expected)], False)
        self._figure(rows, "smr", [(other, -expected * (_real(rows, "smr") / _real(rows, "expected"))[:, None])], True)

        for measure in ("ypll", "yll"):
            rows, own = self._both("leading_causes", ["measure"], f"measure = '{measure}' and share > 0")
            self._figure(
                rows,
                "share",
                self._ratio(measure, own, truth.find(rows.assign(cause="All")), _real(rows, "share")),
                False,
            )

        others = [f"other_{name}" for name in truth.people if name != "area"]
        rows, own = self._both("life_expectancy_pairs", others, "difference is not null")
        other = truth.find(rows.assign(**{name.removeprefix("other_"): rows[name] for name in others}))
        self._figure(rows, "difference", [(own, life[own]), (other, -life[other])], True)


def _real(rows: pd.DataFrame, name: str) -> Array:
    return rows[f"real {name}"].to_numpy(float, na_value=np.nan)


def _units(written: Array, real: Array) -> Array:
    """The step that each row's figures were rounded to, or 0."""
    found = np.zeros(len(written))
    is_rounded = (abs(written - real) > 1e-10 * abs(real)).any(axis=1)
    written, largest = np.nan_to_num(written), abs(np.nan_to_num(real)).max(axis=1, initial=0)
    for unit in np.outer(10.0 ** np.arange(-6, 8), [1, 2, 5]).ravel():
        fits = (abs(written - unit * np.round(written / unit)) <= 1e-9 * abs(written)).all(axis=1)
        found[is_rounded & fits & (written.any(axis=1) | (unit < 20 * largest))] = unit
    return found

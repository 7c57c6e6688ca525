"""The marts of counts and of ages, in the age groups of the release. Each gives SQL in place of the stored table."""

from lifegap import project, sql
from lifegap.ages import OPEN_AGE, UNKNOWN_AGE
from lifegap.disclosure import intervals, rounding
from lifegap.disclosure.inputs import Inputs
from lifegap.disclosure.policy import Status
from lifegap.disclosure.structure import INFANT_FROM, INFANT_TO, key_of

_NO_POPULATION = "no_population"


def _sum(value: str) -> str:
    """Complete or NULL."""
    return f"if(count({value}) = count(*), sum({value}), null)"


class ByAge:
    def __init__(self, con: sql.Connection, inputs: Inputs, threshold: int, z: str) -> None:
        self._con, self._inputs, self._threshold, self._z = con, inputs, threshold, z
        self._key, self._labels = key_of(inputs.columns), sql.identifiers(inputs.columns)
        summed = ("deaths", "deaths_min", "deaths_max")
        con.execute(
            f"""
            create temp table released_cells as
            with
            bands as (
                select {self._key} as "group key", age_from as "band from", * exclude ({self._labels}, age_from, age_to)
                from memory.computed.cells where {inputs.is_protected}
            ),
            listed as (from released_ages where "is listed"),
            sums as (
                select "group key", age_from, {", ".join(f"{_sum(name)} as {name}" for name in summed)},
                    {_sum("population")} as population, sqrt({_sum("population_se * population_se")}) as population_se,
                    weighted_avg(race_ratio, deaths_max + 1e-9) as race_ratio
                from bands join listed using ("group key") where "band from" >= age_from and "band from" < age_to
                group by all
            ),
            counts as (
                select "group key", age_from::integer as age_from, nullif(age_to, {OPEN_AGE})::integer as age_to,
                    {", ".join(f"if(sums.age_from is null, 0, {name}) as {name}" for name in summed)},
                    population, population_se, race_ratio, "own status", "has open range" as "own open range"
                from listed left join sums using ("group key", age_from)
                union all by name
                -- Deaths of unknown age are a residual category.
                select * exclude ("band from"), {Status.SHOWN} as "own status" from bands
                where "band from" is null and deaths_min >= {threshold}
                    and "group key" in (select "group key" from listed)
            )
            from (select {self._labels}, "group key" from released_groups) join counts using ("group key")
            """
        )

    def _whole(self, stored: str, age: str = f"coalesce(age_from, {UNKNOWN_AGE})") -> str:
        """The rows of the datasets that are released whole."""
        return f"""
            select * exclude ("group key", "age key") from {stored}
            left join (select "group key", age_from as "age key", "own status" from released_ages)
                on ("group key", "age key") = ({self._key}, {age})
            where not {self._inputs.is_protected} and "own status" is distinct from {Status.NOT_RELEASED}
        """

    def cells(self, stored: str) -> str:
        return f'{self._whole(stored)} union all by name select * exclude ("group key") from released_cells'

    def crude_rates(self, stored: str) -> str:
        """With a row for each group that has no deaths and no population, which the warehouse lacks."""
        meaning = next(row["meaning"] for row in project.seed("note_codes") if row["code"] == _NO_POPULATION)
        return f"""
            from {stored}
            union all by name
            select {self._labels}, 0 as age_from, 0 as deaths, 0 as deaths_min, 0 as deaths_max, false as reliable,
                {sql.literal(meaning)} as note, '{_NO_POPULATION}' as note_codes
            from released_groups where not "is stored"
        """

    def age_specific_rates(self, stored: str) -> str:
        enough = " ".join(f"when '{rule}' then {deaths}" for rule, deaths in intervals.RELIABLE_DEATHS.items())
        doubt = "coalesce(race_ratio, 1) as weight, coalesce(population_se / nullif(population, 0), 0) as cv"
        # The limits come from Python, since a warehouse of format 1 has no stored formula for them.
        rows = self._con.execute(
            f"""
            from (select distinct deaths_min, deaths_max, {doubt} from released_cells where "own status" = 0),
                (select distinct confidence from warehouse.main.datasets)
            where deaths_min is not null and deaths_max is not null
            """
        ).df()
        rows["fewest"], rows["most"] = intervals.limits(
            rows.deaths_min, rows.deaths_max, rows.confidence, rows.weight, rows.cv
        )
        self._con.register("count_limits", rows)
        return f"""
            {self._whole(stored)}
            union all by name
            select {self._labels}, age_from, age_to, deaths * per_100k as rate,
                fewest * per_100k as ci_lower, most * per_100k as ci_upper,
                deaths_min * per_100k as rate_min, deaths_max * per_100k as rate_max,
                deaths_min / weight + 1e-9 >= case reliability {enough} end as reliable,
                case when deaths_min < deaths_max then 'Hidden counts leave only a range.'
                    when "is counted" or per_100k is null then note end as note,
                case when deaths_min < deaths_max then 'hidden_range'
                    when "is counted" or per_100k is null then note_codes end as note_codes,
                "own status", "own open range"
            from (
                select *, 1e5 / nullif(population, 0) as per_100k, {doubt}
                from released_cells where age_from is not null
            )
            left join (
                select {self._key} as "group key", deaths is not null as "is counted", note, note_codes
                from memory.computed.crude_rates
            ) using ("group key")
            join (select dataset, confidence, reliability from warehouse.main.datasets) using (dataset)
            left join count_limits using (deaths_min, deaths_max, weight, cv, confidence)
        """

    def infant_mortality(self, stored: str) -> str:
        is_small = f"deaths > 1e-6 and deaths < {self._threshold}"
        return f"""
            select rows.*, "own status", "has open range" as "own open range"
            from {stored} as rows join released_ages
                on ("group key", age_from, age_to) = ({self._key}, {INFANT_FROM}, {INFANT_TO})
            where {self._inputs.is_protected}
            union all by name
            select *, if({is_small}, {Status.PRIMARY}, 0) as "own status"
            from {stored} where not {self._inputs.is_protected}
        """

    def by_band(self, stored: str) -> str:
        """A mart with a row for each of the data's own bands."""
        return f"""
            from {stored} where not {self._inputs.is_protected}
                or {self._key} in (select "group key" from released_groups where "has life table" and "has people")
        """

    def _errors_of_gaps(self) -> str:
        """Parts and multiples of a gap have no intervals of their own."""
        metrics = {"life_expectancy_gap": "life_expectancy_gap_", "syll_gap": "syll_gap_", "gap": ""}
        return " union all ".join(
            f"""
            select {self._key} as "key of gap", dimension, reference, standard, '{metric}' as metric,
                {rounding.shorter_arm(f"{metric}_min", f"{metric}_max", f"{p}ci_lower", f"{p}ci_upper", self._z)}
                    as "error of gap"
            from memory.computed.gaps where cause = 'All'
            """
            for metric, p in metrics.items()
        )

    def gap_benchmarks(self, stored: str) -> str:
        return f"""
            select * exclude ("key of gap", "key of cause") from (
                select *, {self._key} as "key of gap",
                    {key_of(self._inputs.columns, {"cause": "benchmark_cause"})} as "key of cause"
                from {stored}
                where (dataset, 'cause', benchmark_cause) not in (
                    select (dataset, dimension, level) from left_out_levels
                )
            )
            left join ({self._errors_of_gaps()}) using ("key of gap", dimension, reference, standard, metric)
            left join (select {self._key} as "key of cause", deaths_max as "deaths of cause"
                from memory.computed.crude_rates) using ("key of cause")
        """

    def life_expectancy_decomposition(self, stored: str) -> str:
        errors = f"from ({self._errors_of_gaps()}) where metric = 'life_expectancy_gap'"
        return self._parts(stored, ["dimension", "reference"], self._inputs.along("reference"), errors, "dimension")

    def change_decomposition(self, stored: str) -> str:
        error = rounding.shorter_arm("difference_min", "difference_max", "ci_lower", "ci_upper", self._z)
        errors = f"""
            select {self._key} as "key of gap", reference, {error} as "error of gap"
            from memory.computed.changes where measure = 'life_expectancy'
        """
        kept = ["reference", "is_previous", "is_provisional"]
        return self._parts(stored, kept, {"period": "reference"}, errors, "reference")

    def _parts(self, stored: str, kept: list[str], other_side: dict[str, str], errors: str, pair: str) -> str:
        """A decomposition, summed over the age groups that a group has in the release, or else over all ages.

        `errors` has the error of each whole difference, by its group and the column `pair`.
        """
        columns, keys = self._inputs.columns, sql.identifiers(kept)
        whole, reference = key_of(columns, {"cause": "'All'"}), key_of(columns, other_side)
        totals = [f"cause_years{end}" for end in ("", "_ci_lower", "_ci_upper")]
        # A warehouse from an older release has the parts alone.
        types = sql.column_types(self._con, stored)
        lacking = [name for name in ("ci_lower", "ci_upper", *totals) if name not in types]
        stored = f"(select *{''.join(f', null::double as {name}' for name in lacking)} from {stored})"
        return f"""
            from {stored} where not {self._inputs.is_protected}
            union all by name
            select {self._labels}, {keys}, min(parts.age_from) as age_from,
                nullif(max(coalesce(parts.age_to, {OPEN_AGE})), {OPEN_AGE}) as age_to, {_sum("years")} as years,
                sum(years) - sqrt({_sum("(years - ci_lower) ^ 2")}) as ci_lower,
                sum(years) + sqrt({_sum("(ci_upper - years) ^ 2")}) as ci_upper,
                {", ".join(f"min({name}) as {name}" for name in totals)},
                arg_min(note, parts.age_from) as note, arg_min(note_codes, parts.age_from) as note_codes,
                bool_and(reliable) as reliable, coalesce(max("error of gap"), 0) as "error of gap",
                greatest(max(own."own status"), if(max(other."own status") > 0, {Status.SECONDARY}, 0)) as "own status"
            from (select *, {whole} as "key of gap" from {stored} where {self._inputs.is_protected}) as parts
            left join (from released_ages where "is listed") as own
                on own."group key" = {self._key} and parts.age_from >= own.age_from and parts.age_from < own.age_to
            left join released_ages as other
                on (other."group key", other.age_from, other.age_to) = ({reference}, own.age_from, own.age_to)
            left join (
                select "key of gap", {pair}, max("error of gap") as "error of gap" from ({errors}) group by all
            ) using ("key of gap", {pair})
            group by {self._labels}, {keys}, own.age_from
        """

{# The parameters and the body of the stored function adjusted_rate(). #}
{% macro define_adjusted_rate(standard_bands) %}
    (
        tbl, group_by := cast([] as varchar[]), standard := 'us2000', intervals := 'fay-feuer', confidence_level := 0.95
    ) as table
    with standard_bands as ({{ standard_bands }}),
    {{ pooled_cells(cuts='select age_from from standard_bands') }},
    {{ standardised_cells() }},
    listed as (
        select
            key,
            list(struct_pack(
                bands.age_from, deaths_min, deaths_max, bands.death_weight, dispersion, per_100k, band_deaths, weight,
                likely := cast(null as double), merged_bands := 1)) as rate_cells,
            formula.no_remainder() as remainder,
            min(problem) as problem,
            true as has_counts,
            false as is_cause_in_doubt,
            'deaths20' as reliability,
            min(age_from) as age_from,
            max(age_to) as age_to,
            sum(deaths_min / bands.death_weight) as banded_min,
            sum(deaths_max / bands.death_weight) as banded_max,
            1 as death_weight,
            case when intervals in ('fay-feuer', 'tiwari', 'dobson') then intervals
                else error('intervals must be fay-feuer, tiwari or dobson.') end as ci_method,
            cast(confidence_level as double) as confidence,
            formula.z(confidence_level) as z
        from (select *, standard_people / sum(standard_people) over (partition by key) as weight from weighted) as bands
        group by key
    ),
    result as (
        select
            key, age_from, age_to,
            adjusted.estimate as rate,
            adjusted.ci_lower,
            adjusted.ci_upper,
            adjusted.low as rate_min,
            adjusted.high as rate_max,
            adjusted.se,
            adjusted.reliable,
            adjusted.note as remark
        from ({{ adjusted_rate_of('listed') }})
    )
    {{ labelled_result() }}
{% endmacro %}

-- One wide row of headline figures for each group, under its dataset's first standard.
-- The export runs this file too, so it calls no macros but stored() and group_columns().
{{ config(alias='indicators') }}

with

groups as not materialized (
    select
        listed.* exclude (is_finest, group_key, part_of),
        split_part(datasets.standards, ', ', 1) as standard,
        datasets.synthetic as is_synthetic
    from {{ stored('group_index') }} as listed
    inner join {{ stored('datasets') }} as datasets on listed.dataset = datasets.dataset
),

crude as (
    select
        {{ group_columns() }},
        rates.deaths,
        rates.deaths_min,
        rates.deaths_max,
        rates.population,
        rates.rate as crude_rate,
        rates.ci_lower as crude_rate_ci_lower,
        rates.ci_upper as crude_rate_ci_upper,
        rates.reliable
    from {{ stored('crude_rates') }} as rates
),

adjusted as (
    select
        {{ group_columns() }},
        rates.standard,
        rates.rate as adjusted_rate,
        rates.ci_lower as adjusted_rate_ci_lower,
        rates.ci_upper as adjusted_rate_ci_upper,
        rates.note
    from {{ stored('adjusted_rates') }} as rates
),

premature as (
    select
        {{ group_columns() }},
        rates.standard,
        rates.ypll,
        rates.adjusted_rate as ypll_rate,
        rates.adjusted_rate_ci_lower as ypll_rate_ci_lower,
        rates.adjusted_rate_ci_upper as ypll_rate_ci_upper
    from {{ stored('ypll') }} as rates
),

lives as (
    select
        {{ group_columns() }},
        lives.years as life_expectancy,
        lives.ci_lower as life_expectancy_ci_lower,
        lives.ci_upper as life_expectancy_ci_upper
    from {{ stored('life_expectancy') }} as lives
    where lives.age_from = 0
)

select *
from groups
natural inner join crude
natural left join adjusted
natural left join premature
natural left join lives
union all by name
select
    dataset,
    synthetic as is_synthetic,
    'Build this dataset again to fill this view.' as note
from {{ stored('datasets') }}
where dataset not in (select listed.dataset from {{ stored('group_index') }} as listed)

-- Each count of deaths once, in the input's own bands.
with

input_rows as (select * from {{ ref('int_input_rows') }} where is_deaths),

-- Rows that agree on a cell count once. Where they conflict, the least ends up above the most.
counts as (
    select
        deaths_source_id as source_id,
        stratum_id,
        age_from,
        age_to,
        max(deaths_min) as deaths_min,
        min(deaths_max) as deaths_max,
        max(rate) / 1e5 as rate
    from input_rows
    group by all
),

rates as (
    select
        * exclude (deaths_min, deaths_max, rate),
        formula.is_band(age_from) as is_band,
        rate as deaths,
        1 as population,
        0 as population_variance
    from counts
    where deaths_min is null and rate is not null
),

life_tables as ({{ life_table('rates', 'source_id, stratum_id, is_band') }})

select
    * exclude (rate),
    cast(null as double) as substitute_population
from counts
where deaths_min is not null or rate is null
union all by name
-- A rate stands for deaths in its life table's stationary population, so that its bands can merge.
select
    source_id,
    stratum_id,
    age_from,
    age_to,
    greatest(coalesce(person_years, 1), 1e-9) as substitute_population,
    deaths * substitute_population as deaths_min,
    deaths * substitute_population as deaths_max
from life_tables

-- The cells of the groups that are scored, as int_risk_cells has them.
with

groups as ({{ with_cells(all_groups()) }}),

rates as ({{ with_crude_rate('groups') }}),

bands as (select *, unnest(cells) as cell, unnest(life_table) as band from ({{ with_life_expectancy('rates') }}))

select
    "label row" as group_id,
    cell.age_from,
    formula.likeliest(cell.deaths_min, cell.deaths_max, is_cause_in_doubt) as deaths,
    cell.deaths_min as recorded_deaths,
    coalesce(cell.population_variance, 0) > 0 as has_further_error,
    cell.deaths_min < cell.deaths_max as is_hidden,
    cell.population,
    case when life.estimate is not null then band.person_years end as cohort_years,
    life.estimate as life_expectancy,
    cause = 'All' as is_all_causes,
    coalesce(
        population_problem, age_problem, say.no_deaths_at(no_deaths_at), say.no_population_at(no_population_at),
        case when crude.estimate is null then crude.note end
    ) as problem
from bands

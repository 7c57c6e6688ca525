-- Each group's life table from 100,000 people, with an estimate of the expectancy from each of its ages.
with

groups as ({{ with_cells(all_groups()) }}),

lives as (
    select * exclude (life_from_65), [formula.life_cell(c) for c in cells] as life_cells
    from ({{ with_life_expectancy('groups') }})
),

scenarios as (
    select *, {{ life_tables_of_scenarios('case when has_hidden then 3 else 1 end') }} as life_tables from lives
),

bands as (
    select
        {{ labels() }}, life, caveat, population, has_counts, z, life_tables,
        false as fits_total,
        deaths_min as recorded_deaths,
        -- Where the table as a whole is withheld, so is every age.
        case when life.low is null then life.note end as life_problem,
        unnest(life_table) as band,
        unnest([has_person_years and age_problem is null and c.deaths_min = c.deaths_max for c in cells]) as has_rates
    from scenarios
),

remaining as (
    select
        * exclude (life_tables),
        [
            formula.expectancy(t)
            for t in [list_filter(whole, lambda each: each.age_from >= band.age_from) for whole in life_tables]
        ] as from_here
    from bands
)

select
    {{ shown_labels() }},
    band.age_from,
    formula.closed_end(band.age_to) as age_to,
    case when has_rates then band.mx end as mx,
    case when has_rates then band.qx end as qx,
    case when has_rates then case
        when band.age_to = formula.open_age() then 1 / nullif(band.mx, 0)
        else band.age_to - band.age_from - band.unlived
    end end as ax,
    case when life.estimate is not null then band.survivors * 1e5 end as survivors,
    survivors * band.qx as dx,
    case when life.estimate is not null then band.person_years * 1e5 end as person_years,
    case when life.estimate is not null then coalesce(band.ex, 0) * band.survivors * 1e5 end as "Tx",
    expectancy.estimate as ex,
    expectancy.ci_lower,
    expectancy.ci_upper,
    expectancy.low as ex_min,
    expectancy.high as ex_max,
    life.reliable,
    say.words(coalesce(expectancy.note, life.note), caveat) as note,
    say.codes(coalesce(expectancy.note, life.note), caveat) as note_codes
from ({{ expectancy_of('remaining', 'from_here', 'expectancy') }})

-- Each group's life table, from 100,000 people at its first age.
with

groups as ({{ with_cells(all_groups("blocks.cause = 'All'")) }}),

bands as (
    select
        {{ labels() }},
        unnest(life_table) as band,
        unnest([has_person_years and age_problem is null and c.deaths_min = c.deaths_max for c in cells]) as has_rates,
        life.estimate is not null as is_given,
        say.words(life.note, caveat) as note,
        say.codes(life.note, caveat) as note_codes,
        life.reliable
    from ({{ with_life_expectancy('groups') }})
)

select
    {{ shown_labels() }},
    band.age_from,
    formula.closed_end(band.age_to) as age_to,
    case when has_rates then band.mx end as mx,
    case when has_rates then band.qx end as qx,
    case when is_given then band.survivors * 1e5 end as survivors,
    case when is_given then band.person_years * 1e5 end as person_years,
    case when is_given then band.ex end as ex,
    note,
    note_codes,
    reliable
from bands

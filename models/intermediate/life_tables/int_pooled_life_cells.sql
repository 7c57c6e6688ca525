-- Where an old band has deaths and no people, or the open one has nobody, it is pooled with those below it.
{{ config(materialized='ephemeral') }}

with

groups as (
    select
        *,
        list_min([
            case
                when c.population = 0 and c.age_from >= 75 and (c.deaths_max > 0 or c.age_to = formula.open_age())
                    then c.age_from
                when c.age_from >= 100 and c.age_to = formula.open_age() and c.deaths_max = 0 then c.age_from
            end for c in cells
        ]) as empty_old_band
    from {{ measured_groups() }}
    where
        cause = 'All' and empty_old_band is not null and age_to = formula.open_age()
        and no_deaths_at is null and no_population_at is null
),

cells as (
    select
        cells.*,
        groups.empty_old_band,
        sum(cells.deaths_max) over (partition by cells.group_id order by cells.age_from desc) as deaths_from_here
    from {{ cells_of('groups') }} as cells
    inner join groups on cells.group_id = groups.group_id
    where cells.age_from >= 65
),

pooled as (
    select * from cells
    qualify age_from >= max(case
        when age_from < empty_old_band and population > 0 and deaths_from_here > 0 then age_from
    end) over (partition by group_id)
)

-- Bands that share the pool evenly have its rate, and so give the years of one open band.
select
    group_id,
    age_from,
    avg(deaths_min) over pool as deaths_min,
    avg(deaths_max) over pool as deaths_max,
    avg((deaths_min + deaths_max) / 2) over pool as deaths_mid,
    avg(population) over pool as population,
    say.note(
        'oldest_pooled', 'The ages from ' || min(age_from) over pool || ' are pooled, since some have too few people.'
    ) as note
from pooled
window pool as (partition by group_id)

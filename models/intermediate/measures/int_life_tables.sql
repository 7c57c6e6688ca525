-- Chiang's life table of each group for all causes: at mid-range counts, and at both ends where any are hidden.
with

groups as (select * from {{ ref('int_measured_groups') }} where cause = 'All'),

changes as (select * from {{ ref('int_life_table_changes') }}),

narrowed as (select group_id from changes where deaths_mid is not null and population is null),

cells as not materialized (
    select
        cells.group_id,
        cells.age_from,
        cells.age_to,
        coalesce(changes.deaths_min, cells.deaths_min) as deaths_min,
        coalesce(changes.deaths_max, cells.deaths_max) as deaths_max,
        coalesce(changes.deaths_mid, (cells.deaths_min + cells.deaths_max) / 2) as deaths_mid,
        coalesce(changes.population, cells.population) as population,
        cells.population_variance,
        cells.death_weight,
        changes.unlived as given_unlived,
        cells.deaths_min < cells.deaths_max as is_hidden,
        groups.has_hidden,
        groups.group_id in (select narrowed.group_id from narrowed) as is_narrowed,
        if(changes.population is null, cells.deaths_min, changes.deaths_min) as least_alone,
        if(changes.population is null, cells.deaths_max, changes.deaths_max) as most_alone
    from {{ ref('int_measured_cells') }} as cells
    inner join groups on cells.group_id = groups.group_id
    left join changes on cells.group_id = changes.group_id and cells.age_from = changes.age_from
),

filled as (
    select * exclude (deaths_min, deaths_max, deaths_mid, least_alone, most_alone)
    from ({{ scenarios('cells', 'deaths_mid') }})
    union all by name
    -- The counts that are extreme for a whole life are not so for the years from 65, which get ends of their own.
    select
        * exclude (deaths_min, deaths_max, deaths_mid, least_alone, most_alone, has_hidden),
        unnest(['fewest from 65', 'most from 65']) as scenario,
        unnest([least_alone, most_alone]) as deaths
    from cells
    where is_narrowed and age_from >= 65
),

life_tables as ({{ life_table('filled', 'group_id, scenario', 'given_unlived', 'death_weight') }})

select * exclude (population_variance, death_weight) from life_tables

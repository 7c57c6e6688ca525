-- The cells of each group whose life table takes any otherwise than they were counted.
with

datasets as (select * from {{ ref('stg_datasets') }}),

groups as not materialized (select * from {{ measured_groups() }} where cause = 'All'),

hmd_groups as (
    select groups.* from groups
    inner join datasets on groups.dataset_id = datasets.dataset_id
    where datasets.life_table_method = 'hmd' and not groups.is_official
),

hmd_cells as (
    select
        cells.*,
        hmd_groups.sex
    from {{ cells_of('hmd_groups') }} as cells
    inner join hmd_groups on cells.group_id = hmd_groups.group_id
),

curves as (select * from {{ ref('int_old_age_rates') }}),

-- NULL leaves a column as it was.
changes as (
    select
        hmd_cells.group_id,
        hmd_cells.age_from,
        greatest(hmd_cells.population, 1) as population,
        curves.rate * greatest(hmd_cells.population, 1) as deaths_mid,
        deaths_mid as deaths_min,
        deaths_mid as deaths_max,
        1 as priority
    from hmd_cells
    inner join curves on hmd_cells.whole_span_id = curves.group_id and hmd_cells.age_from = curves.age_from
    where curves.rate is not null
    union all by name
    select
        *,
        2 as priority
    from {{ ref('int_pooled_life_cells') }}
    where group_id not in (select fitted.group_id from curves as fitted where fitted.rate is not null)
    union all by name
    select
        *,
        3 as priority
    from {{ ref('int_hidden_life_cells') }}
    union all by name
    select
        group_id,
        age_from,
        1 - formula.infant_years_lived(sex, (deaths_min + deaths_max) / 2 / nullif(population, 0)) as unlived
    from hmd_cells
    where age_from = 0 and age_to = 1
    union all by name
    select
        group_id,
        age_from,
        say.note('not_smoothed', 'The oldest ages are not smoothed: that needs enough deaths, in single ages from 80.')
            as note
    from hmd_cells
    where age_to > 80 and whole_span_id not in (select fitted.group_id from curves as fitted)
    union all by name
    select
        groups.group_id,
        official.age_from,
        official.unlived
    from {{ ref('int_official_bands') }} as official
    inner join groups
        on
            official.block_id = groups.whole_block_id and official.stratum_id = groups.stratum_id
            and official.banding = groups.banding
    where groups.is_official
),

by_band as (
    select
        group_id,
        age_from,
        arg_min(deaths_mid, priority) as deaths_mid,
        arg_min(deaths_min, priority) as deaths_min,
        arg_min(deaths_max, priority) as deaths_max,
        arg_min(population, priority) as population,
        max(unlived) as unlived,
        min(note) filter (where note is not null) as note
    from changes
    group by group_id, age_from
),

by_group as (
    select
        group_id,
        list(by_band) as changes,
        min(note) filter (where note is not null) as note,
        bool_or(deaths_mid is not null and population is null) as fits_total
    from by_band
    group by group_id
)

select
    datasets.dataset,
    by_group.* exclude (changes),
    [
        struct_pack(
            age_from := p.own.age_from,
            age_to := p.own.age_to,
            population := coalesce(p.theirs.population, p.own.population),
            population_variance := p.own.population_variance,
            death_weight := p.own.death_weight,
            deaths_mid := coalesce(p.theirs.deaths_mid, (p.own.deaths_min + p.own.deaths_max) / 2),
            deaths_min := coalesce(p.theirs.deaths_min, p.own.deaths_min),
            deaths_max := coalesce(p.theirs.deaths_max, p.own.deaths_max),
            least_alone := if(p.theirs.population is null, p.own.deaths_min, p.theirs.deaths_min),
            most_alone := if(p.theirs.population is null, p.own.deaths_max, p.theirs.deaths_max),
            unlived := p.theirs.unlived
        ) for p in formula.side_by_side(groups.cells, by_group.changes)
    ] as cells
from groups
inner join by_group on groups.group_id = by_group.group_id
inner join datasets on groups.dataset_id = datasets.dataset_id

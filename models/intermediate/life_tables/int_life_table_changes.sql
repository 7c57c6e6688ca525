-- The cells that a life table takes otherwise than they were counted. NULL leaves a column as it was.
with

datasets as (select * from {{ ref('stg_datasets') }}),

groups as (select * from {{ ref('int_measured_groups') }} where cause = 'All'),

hmd_groups as (
    select groups.* from groups
    inner join datasets on groups.dataset_id = datasets.dataset_id
    where datasets.life_table_method = 'hmd' and not groups.is_official
),

hmd_cells as (
    select
        cells.*,
        hmd_groups.sex
    from {{ ref('int_measured_cells') }} as cells
    inner join hmd_groups on cells.group_id = hmd_groups.group_id
),

curves as (select * from {{ ref('int_old_age_rates') }}),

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
)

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

-- The single ages from 80 that the method `hmd` smooths, and the first age at which the curve is used.
with

datasets as (select * from {{ ref('stg_datasets') }} where life_table_method = 'hmd'),

groups as (
    select * from {{ ref('int_groups') }}
    semi join datasets using (dataset_id)
    where cause = 'All' and is_whole_span and has_counts and not is_official
),

sexes as (select * from {{ ref('int_memberships') }} where dimension = 'sex'),

cells as (
    select
        cells.*,
        coalesce(sexes.total_id, cells.group_id) as both_sexes_id
    from {{ cells_of('groups') }} as cells
    left join sexes on cells.group_id = sexes.group_id
    where cells.age_to > 80
    qualify
        bool_and(
            (cells.age_to = cells.age_from + 1 or (cells.age_to = formula.open_age() and cells.age_from >= 85))
            and coalesce(cells.deaths_min = cells.deaths_max and cells.population is not null, false)
        ) over (partition by cells.group_id)
)

select
    group_id,
    age_from,
    age_to = formula.open_age() as is_open,
    deaths_min as deaths,
    population,
    least(95, min(case when deaths_min <= 100 then age_from end) over (partition by both_sexes_id)) as smoothed_from
from cells

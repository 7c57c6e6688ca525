-- Each dataset's standard populations by age: all the published ones, the user's, and the dataset's own total.
with

datasets as (select * from {{ ref('stg_datasets') }}),

published as (select * from {{ ref('standard_populations') }}),

own as (select * from {{ ref('stg_schedules') }} where kind = 'standard'),

groups as not materialized (select * from {{ ref('int_groups') }}),

wholes as (
    select
        dataset_id,
        min(group_id) as group_id
    from groups
    where
        group_id = whole_id and is_whole_span and has_counts and no_population_at is null
        and block_id not in (select blocks.block_id from {{ ref('fact_blocks') }} as blocks where blocks.is_from_months)
        and dataset_id in (select dataset_id from datasets where list_contains(standards, 'internal'))
    group by dataset_id, period
),

whole_cells as (
    select
        wholes.dataset_id,
        cells.*,
        count(*) over (partition by wholes.dataset_id, cells.age_from)
        = count(distinct cells.group_id) over (partition by wholes.dataset_id) as is_shared_cut
    from wholes
    inner join {{ cells_of('groups semi join wholes using (group_id)') }} as cells on wholes.group_id = cells.group_id
),

-- One standard for all periods, so that their rates compare.
internal as (
    select
        dataset_id,
        band as age_from,
        max(age_to) as age_to,
        sum(population) as population
    from (
        select
            *,
            max(case when is_shared_cut then age_from end) over (partition by dataset_id order by age_from) as band
        from whole_cells
    )
    where band is not null
    group by all
),

standards as (
    select
        datasets.dataset_id,
        published.standard,
        published.age_from,
        lead(published.age_from, 1, formula.open_age()) over (
            partition by datasets.dataset_id, published.standard order by published.age_from
        ) as age_to,
        cast(published.population as double) as population
    from datasets cross join published
    union all
    select
        dataset_id,
        name as standard,
        age_from,
        age_to,
        population
    from own
    union all
    select
        dataset_id,
        'internal' as standard,
        age_from,
        age_to,
        population
    from internal
)

select
    datasets.dataset,
    standards.*
from standards
inner join datasets on standards.dataset_id = datasets.dataset_id

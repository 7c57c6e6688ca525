-- Age bands whose rate is many times their neighbours', once the usual rise with age is allowed for.
with

blocks as (
    select blocks.*
    from {{ ref('int_blocks') }} as blocks
    inner join {{ ref('stg_datasets') }} as datasets on blocks.dataset_id = datasets.dataset_id
    where blocks.age_group is null and not blocks.is_from_months and not list_contains(datasets.confirmed, 'high_rates')
),

large_groups as (
    select distinct
        block_id,
        stratum_id
    from {{ ref('int_deaths') }}
    semi join blocks using (block_id)
    where banding = 'shared' and formula.is_band(age_from) and deaths_min >= 30
),

cells as (
    select
        *,
        formula.group_id(block_id, stratum_id) as group_id
    from ({{ observed_bands('large_groups') }})
    where population > 0 and has_counts
),

-- Only a high rate of many deaths can stand out, and few are.
suspects as (
    select
        *,
        deaths_min / population / formula.lowest_rate(age_from, age_to) as level
    from cells
    where deaths_min >= 30 and level > 8
),

compared as (
    select
        suspects.group_id,
        suspects.block_id,
        suspects.age_from,
        suspects.age_to,
        suspects.deaths_min as deaths,
        suspects.population,
        suspects.level / max(
            (others.deaths_max + 3) / others.population / formula.lowest_rate(others.age_from, others.age_to)
        ) as times,
        count(*) as neighbours
    from cells as others
    inner join suspects on others.group_id = suspects.group_id
    where suspects.age_from = others.age_to or suspects.age_to = others.age_from
    group by
        suspects.group_id, suspects.block_id, suspects.age_from, suspects.age_to, suspects.deaths_min,
        suspects.population, suspects.level
)

select * from compared
-- Infants have causes of their own.
where times > case when age_from = 0 then 200 when neighbours = 1 then 8 else 5 end

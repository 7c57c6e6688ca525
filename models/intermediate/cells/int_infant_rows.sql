-- Births and the deaths of infants, for each block that has births. Only a births_block_id holds the births.
with

counts as (
    select * from {{ ref('stg_counts') }}
    where
        age_from = 0 and age_to = 1
        and dataset in (select others.dataset from {{ ref('stg_counts') }} as others where others.births is not null)
),

series as (select * from {{ ref('int_series') }}),

sources as (
    select
        *,
        unnest(death_sources) as own_source_id
    from {{ ref('int_blocks') }}
    where age_group is null
),

uses as (
    select
        sources.*,
        unnest(list_distinct([
            sources.own_source_id, if(sources.block_id = sources.births_block_id, ids.all_causes_block_id, null)
        ])) as source_id
    from sources
    inner join {{ ref('int_block_ids') }} as ids on sources.own_source_id = ids.block_id
),

facts as (
    select
        series.deaths_source_id as source_id,
        series.stratum_id,
        max(counts.births) as births,
        max(counts.deaths_min) as deaths_min,
        min(counts.deaths_max) as deaths_max,
        coalesce(max(counts.neonatal_deaths), 0) as neonatal,
        coalesce(max(counts.postneonatal_deaths), 0) as postneonatal
    from counts
    inner join series using ({{ group_columns() }})
    group by all
)

select
    uses.block_id,
    facts.stratum_id,
    case when count(facts.births) = len(uses.death_sources) then sum(facts.births) end as births,
    uses.age_from = 0 and (uses.absent_is_zero or count(facts.deaths_min) = len(uses.death_sources)) as has_deaths,
    sum(facts.deaths_min) as deaths_min,
    sum(facts.deaths_max) as deaths_max,
    sum(facts.neonatal) as neonatal,
    sum(facts.postneonatal) as postneonatal
from facts
inner join uses on facts.source_id = uses.source_id
group by uses.block_id, facts.stratum_id, uses.death_sources, uses.absent_is_zero, uses.age_from

-- The strata that each stratum is compared with: its reference along each dimension, and the totals that contain it.
with

stratum_levels as (select * from {{ ref('int_stratum_levels') }}),

strata as (select * from {{ ref('int_strata') }}),

levels as (select * from {{ ref('int_levels') }}),

links as (
    select
        own.dataset_id,
        stratum_levels.stratum_id,
        own.dimension,
        unnest([reference.level, own.total]) as reference,
        unnest([stratum_levels.reference_stratum_id, stratum_levels.total_stratum_id]) as reference_stratum_id,
        unnest([list_contains(own.ancestors, reference.level), null]) as is_nested,
        unnest([true, false]) as is_reference
    from stratum_levels
    inner join levels as own on stratum_levels.level_id = own.level_id
    inner join levels as reference on own.reference_level_id = reference.level_id
    where own.is_named
    union all by name
    -- Against everyone in the area, along all the social dimensions at once.
    select
        dataset_id,
        stratum_id,
        'All' as dimension,
        'All' as reference,
        root_stratum_id as reference_stratum_id,
        false as is_reference
    from strata
    where social_depth > 1 and not is_unknown
)

select
    datasets.dataset,
    links.stratum_id,
    links.dimension,
    links.reference,
    links.reference_stratum_id,
    bool_or(links.is_nested) as is_nested,
    bool_or(links.is_reference) as is_reference
from links
inner join {{ ref('stg_datasets') }} as datasets on links.dataset_id = datasets.dataset_id
where links.reference_stratum_id != links.stratum_id
group by all

-- The whole population's deaths in each provisional period, from all causes and from each cause.
with

blocks as (
    select * from {{ ref('fact_blocks') }}
    where age_group is null
    qualify bool_or(is_provisional) over (partition by dataset_id, period)
),

datasets as (select * from {{ ref('stg_datasets') }}),

strata as (select * from {{ ref('fact_strata') }}),

everyone as (select stratum_id from {{ ref('int_strata') }} where stratum_id = whole_stratum_id),

groups as (select * from {{ ref('int_groups') }}),

waiting as (select * from {{ ref('stg_causes') }} where is_pending),

listed as (
    select
        {{ labels_of() }},
        groups.group_id,
        blocks.starts_on,
        blocks.ends_on,
        groups.deaths_min as reported,
        groups.deaths_max,
        datasets.as_of,
        datasets.confidence,
        datasets.seed,
        blocks.remarks.provisional as remark -- noqa: RF01
    from blocks
    anti join waiting on blocks.dataset = waiting.dataset and blocks.cause = waiting.cause
    inner join groups on blocks.block_id = groups.block_id
    inner join everyone on groups.stratum_id = everyone.stratum_id
    inner join strata on groups.stratum_id = strata.stratum_id
    inner join datasets on blocks.dataset_id = datasets.dataset_id
)

select
    {{ shown_labels() }},
    group_id,
    starts_on,
    ends_on,
    reported,
    deaths_max,
    as_of,
    confidence,
    seed,
    remark
from listed

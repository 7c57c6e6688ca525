-- The causes that a question can name: the dataset's own, and those of the built-in lists.
with

datasets as (select * from {{ ref('fact_datasets') }}),

declared as (select * from {{ ref('stg_causes') }}),

stored as (select distinct
    dataset,
    cause,
    is_exclusive
from {{ ref('int_blocks') }}),

own as (
    select
        dataset,
        cause,
        stored.cause is not null as is_stored,
        stored.is_exclusive is true as is_exclusive,
        declared.codes,
        declared.code_parent,
        declared.has_unlisted_codes,
        if(declared.code_parent is null, null, formula.code_ranges(declared.codes)) as ranges
    from stored
    full join declared using (dataset, cause)
),

built_in as (
    select
        datasets.dataset,
        ltrim(listed.cause, '#') as cause,
        false as is_stored,
        min(if(listed.mention, coalesce(listed.underlying, '') || ' with ', '') || listed.codes)
        filter (where listed.ages is null) as codes,
        -- A cause of some ages only is counted at the build.
        if(count(listed.ages) = count(*), min(listed.list), null) as needs_list
    from datasets
    inner join {{ ref('cause_lists') }} as listed on datasets.is_icd9 = ends_with(listed.list, 'icd9')
    where listed.codes != 'other'
    group by all
)

select * from own
union all by name
select * from built_in anti join own using (dataset, cause)

-- An id for every period, cause and age group of each dataset, whether or not it has rows.
with

input_groups as (select * from {{ ref('int_input_groups') }}),

periods as (select * from {{ ref('int_periods') }}),

causes as (select * from {{ ref('int_levels') }} where dimension = 'cause'),

-- NULL is the data's whole span of ages.
age_groups as (
    select
        dataset,
        nullif(unnest(list_distinct(list_append(age_groups, ''))), '') as age_group
    from {{ ref('stg_datasets') }}
),

all_periods as (
    select distinct
        dataset,
        unnest([period, 'All']) as period
    from input_groups
    union
    select
        dataset,
        period
    from periods
),

numbered as (
    select
        causes.dataset_id,
        causes.dataset,
        all_periods.period,
        causes.level as cause,
        age_groups.age_group,
        formula.id_within(causes.dataset_id, row_number() over (
            partition by causes.dataset_id
            order by age_groups.age_group nulls first, causes.level_id, all_periods.period != 'All', all_periods.period
        )) as block_id
    from causes
    inner join all_periods on causes.dataset = all_periods.dataset
    inner join age_groups on causes.dataset = age_groups.dataset
)

select
    *,
    max(case when cause = 'All' then block_id end) over (partition by dataset_id, age_group, period)
        as all_causes_block_id,
    max(case when period = 'All' then block_id end) over (partition by dataset_id, age_group, cause)
        as all_periods_block_id,
    max(case when age_group is null then block_id end) over (partition by dataset_id, period, cause) as whole_block_id
from numbered

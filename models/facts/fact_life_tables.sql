-- The standard life tables that years of life lost are measured against: the user's, or else the WHO's.
with

datasets as (select * from {{ ref('stg_datasets') }}),

own as (select * from {{ ref('stg_schedules') }} where kind = 'life_table'),

who as (select * from {{ ref('who_life_table') }})

select
    datasets.dataset,
    datasets.dataset_id,
    own.period,
    own.sex,
    own.age_from as age,
    own.value as years
from own
inner join datasets on own.dataset_id = datasets.dataset_id
union all
select
    datasets.dataset,
    datasets.dataset_id,
    'All' as period,
    'All' as sex,
    who.age,
    who.life_expectancy as years
from datasets cross join who
where datasets.dataset_id not in (select own.dataset_id from own)

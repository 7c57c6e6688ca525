-- Each group's cells in the wider bands that a comparison needs, where those are not its own.
with

rebandings as (select * from {{ ref('int_rebandings') }}),

rebanded as (select * from {{ ref('int_rebanded_cells') }}),

groups as (select * from {{ ref('int_groups') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

given as (select distinct dataset_id from {{ ref('stg_schedules') }} where kind = 'reference_rate')

select
    datasets.dataset,
    -- An SMR sets a group beside everyone of its sex. The user's reference rates are fitted to its own bands.
    unnest(if(
        rebandings.comparison = 'pair' and rebandings.counterpart_id = groups.whole_sex_id and given.dataset_id is null,
        ['pair', 'smr'],
        [rebandings.comparison]
    )) as comparison,
    rebandings.counterpart_id,
    rebandings.group_id,
    rebandings.rebanded_id,
    rebandings.layout_id,
    rebanded.cells
from rebandings
inner join rebanded on rebandings.rebanded_id = rebanded.rebanded_id
inner join groups on rebandings.group_id = groups.group_id
inner join datasets on groups.dataset_id = datasets.dataset_id
left join given on groups.dataset_id = given.dataset_id

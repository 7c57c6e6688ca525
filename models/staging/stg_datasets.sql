-- Each dataset with an id and its settings. A setting that was not given has its default.
with

datasets as (select
    *,
    row_number() over (order by dataset) as place
from ({{ input_table('datasets') }})),

-- The datasets that this build's will join in the warehouse keep their ids.
free_ids as (
    select
        dataset_id,
        row_number() over (order by dataset_id) as place
    from range(1, 32768) as ids (dataset_id) -- noqa: AL05
    where not list_contains(cast({{ var('lifegap_taken_ids', []) }} as bigint[]), dataset_id)
)

select
    free_ids.dataset_id,
    dataset,
    {{ settings_with_defaults() }}
from datasets
inner join free_ids using (place)

-- Each period and cause.
select
    1 as dataset_id,
    periods.period,
    causes.cause,
    cast(null as varchar) as age_group,
    dense_rank() over (order by periods.period) * 1000000 as all_causes_block_id,
    dense_rank() over (order by causes.cause != 'All', causes.cause) - 1 as all_periods_block_id,
    all_causes_block_id + all_periods_block_id as block_id,
    block_id as whole_block_id
from (select period from int_periods union select period from int_input_groups) as periods
cross join (select cause from int_series where has_deaths union select 'All') as causes

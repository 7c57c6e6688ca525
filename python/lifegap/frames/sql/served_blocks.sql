-- Each period and cause, with the periods whose deaths it has and those whose population serves it.
select int_blocks.*, int_periods.death_periods, int_periods.population_periods
from int_blocks
inner join int_periods using (period)
order by int_blocks.block_id

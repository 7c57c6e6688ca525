-- What the bounds need of each racial group, and of each total over them.
select
    stratum_id as group_id,
    age_problem as problem,
    deaths_min,
    deaths_max,
    population,
    not is_published or exists (from ({{ model('int_additive_totals') }})) as is_sum
from frame_groups
order by stratum_id

-- The death rates of each group's reference, in the group's bands.
select
    own.group_id as whole_sex_id,
    measured.layout_id,
    [{'low': c.deaths_min / nullif(c.population, 0), 'high': c.deaths_max / nullif(c.population, 0)} for c in theirs.cells] as rates,
    cast(null as double) as crude_rate,
    false as is_by_sex
from given_groups as own
inner join frame_groups as measured on own.group_id = measured.group_id
inner join frame_groups as theirs on own.block_id = theirs.block_id and own.reference_stratum_id = theirs.stratum_id

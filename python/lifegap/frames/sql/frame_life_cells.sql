-- Each area beside its parent, as in a warehouse's int_area_life_cells.
select
    given.row as group_id, given.reference_stratum_id as sibling_set_id, '' as dimension, '' as parent,
    own.age_from, own.age_to, own.confidence, own.reliability, own.caveat, own.banded_min / own.death_weight as recorded_deaths,
    formula.ages_of(own.cells) as ages,
    {{ counts_to_smooth('own') }},
    {{ counts_to_smooth('whole', 'parent_') }},
    {{ obstacle_to_smoothed_life('own', 'whole') }} as problem
from given_groups as given
inner join frame_groups as own on given.stratum_id = own.stratum_id
left join frame_groups as whole on given.reference_stratum_id = whole.stratum_id
where given.row is not null

-- Each area's deaths and people by age beside its parent's, for its smoothed life expectancy.
with

members as (select * from {{ ref('int_banded_areas') }} where is_smoothed),

groups as (
    select *
    from {{ measured_groups() }}
    where
        cause = 'All' and is_whole_span
        and group_id in (select unnest([members.own_id, members.their_id]) from members)
)

select
    members.group_id,
    members.sibling_set_id,
    members.dimension,
    members.parent,
    own.age_from,
    own.age_to,
    own.confidence,
    own.reliability,
    own.caveat,
    own.banded_min / own.death_weight as recorded_deaths,
    formula.ages_of(own.cells) as ages,
    {{ counts_to_smooth('own') }},
    {{ counts_to_smooth('whole', 'parent_') }},
    {{ obstacle_to_smoothed_life('own', 'whole') }} as problem
from members
inner join groups as own on members.own_id = own.group_id
left join groups as whole on members.their_id = whole.group_id

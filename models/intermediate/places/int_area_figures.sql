-- The figures that areas are ranked by, each beside its parent's.
with

members as (select * from {{ ref('int_banded_areas') }} where is_ranked),

groups as (select * from {{ ref('int_groups') }}),

estimates as (
    select * from {{ ref('int_estimates') }}
    where
        measure in ('adjusted_rate', 'ypll_rate', 'life_expectancy', 'crude_rate')
        and group_id in (select unnest([members.group_id, members.parent_id, members.own_id, members.their_id]) from members)
),

figures as (
    select
        members.family_id,
        members.group_id,
        own.* exclude (group_id, estimate, low, high, note),
        say.also(own.note, say.shared_bands(own.group_id)) as note,
        own.estimate as value,
        own.low as value_min,
        own.high as value_max,
        parent.estimate as parent_value,
        parent.low as parent_min,
        parent.high as parent_max,
        groups.age_problem is not null as lacks_ages
    from members
    inner join groups on members.group_id = groups.group_id
    cross join (values (true), (false)) as kinds (is_crude)
    inner join estimates as own
        on
            if(kinds.is_crude, members.group_id, members.own_id) = own.group_id
            and kinds.is_crude = (own.measure = 'crude_rate')
    left join estimates as parent
        on
            if(kinds.is_crude, members.parent_id, members.their_id) = parent.group_id
            and own.measure = parent.measure and own.standard = parent.standard
)

select
    * exclude (lacks_ages),
    hash(family_id, measure, standard) as family,
    row_number() over () as row_key
from figures
-- Without ages, the crude rate is all there is.
qualify measure != 'crude_rate' or bool_and(lacks_ages) over (partition by family_id)

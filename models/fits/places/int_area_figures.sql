-- The figures that areas are ranked by, each beside its parent's.
with

groups as (select * from {{ ref('int_groups') }}),

areas as (
    select
        banded.*,
        -- Without ages, the crude rate is all there is.
        count(groups.age_problem) over sibling_set = count(*) over sibling_set as lacks_ages
    from {{ ref('int_banded_areas') }} as banded
    inner join groups on banded.group_id = groups.group_id
    where banded.is_ranked
    window sibling_set as (partition by banded.sibling_set_id)
),

members as (
    select * replace (if(lacks_ages, group_id, own_id) as own_id, if(lacks_ages, parent_id, their_id) as their_id)
    from areas
),

measured as (
    select *
    from {{ measured_groups() }}
    where group_id in (select unnest([members.own_id, members.their_id]) from members)
),

estimates as ({{ headline_figures('measured') }}),

observed as (
    select
        members.sibling_set_id,
        members.group_id,
        own.measure,
        own.standard,
        own.se,
        own.ci_lower,
        own.ci_upper,
        own.reliable,
        say.also(own.note, say.shared_bands(own.group_id)) as note,
        own.estimate as value,
        own.low as value_min,
        own.high as value_max,
        parent.estimate as parent_value,
        parent.low as parent_min,
        parent.high as parent_max,
        members.lacks_ages
    from members
    inner join estimates as own on members.own_id = own.group_id
    left join estimates as parent
        on
            members.their_id = parent.group_id
            and own.measure = parent.measure
            and own.standard is not distinct from parent.standard
),

lives as (
    select * from {{ ref('int_smoothed_lives') }}
    qualify age_from = min(age_from) over (partition by group_id)
),

-- A smoothed life expectancy stands beside the parent's observed one.
figures as (
    select * from observed
    union all
    select
        observed.* replace (
            'smoothed_life_expectancy' as measure, null as se, lives.ci_lower as ci_lower, lives.ci_upper as ci_upper,
            lives.reliable as reliable, lives.note as note,
            lives.years as value, lives.years as value_min, lives.years as value_max
        )
    from observed
    inner join lives on observed.group_id = lives.group_id
    where observed.measure = 'life_expectancy' and not observed.lacks_ages
)

select
    * exclude (lacks_ages),
    hash(sibling_set_id, measure, standard) as sibling_set,
    row_number() over () as row_key
from figures
where measure != 'crude_rate' or lacks_ages

-- The levels that a question can name, each with what contains it.
with

levels as (select * from {{ ref('int_levels') }} where dimension != 'cause'),

shown as (select * from {{ ref('lifegap', 'levels') }} where decided_by != 'origin'),

members as (select * from {{ ref('int_grouping_members') }}),

synonyms as (select * from {{ ref('label_synonyms') }}),

states as (select list(lower(name)) as names from {{ ref('states') }}),

-- For a county or a state whose label is only its FIPS code.
counties as (
    select
        counties.fips,
        counties.name || ', ' || states.abbrev as name
    from {{ ref('counties') }} as counties
    inner join {{ ref('states') }} as states on left(counties.fips, 2) = states.fips
    union all
    select
        fips || '000' as fips,
        name
    from {{ ref('states') }}
),

listed as (
    select
        levels.*,
        levels.level_id in (
            select unnest(strata.level_ids) from {{ ref('int_strata') }} as strata
            where strata.stratum_id in (select ids.stratum_id from {{ ref('int_group_ids') }} as ids)
        ) as has_groups,
        {{ division_of('shown') }} as division
    from levels
    inner join shown
        on levels.dataset = shown.dataset and levels.dimension = shown.dimension and levels.level = shown.level
),

lineages as (
    select
        dataset,
        dimension,
        level_id,
        unnest(list_prepend(level, ancestors)) as member
    from listed
),

-- Two levels share no people if they have the same division under the nearest level that holds both.
divisions as (
    select
        lineages.level_id,
        list(struct_pack(ancestor := steps.parent, steps.division)) as divisions
    from lineages
    inner join listed as steps
        on lineages.dataset = steps.dataset and lineages.dimension = steps.dimension and lineages.member = steps.level
    where steps.parent is not null
    group by lineages.level_id
),

groupings as (
    select
        lineages.level_id,
        list(struct_pack(members.dimension, members.level, is_member := members.area_level_id = lineages.level_id))
            as groupings
    from lineages
    inner join members on lineages.dataset = members.dataset and lineages.member = members.area
    where lineages.dimension = 'area'
    group by lineages.level_id
)

select
    listed.dataset,
    listed.dimension,
    listed.level,
    listed.level_id,
    listed.position,
    listed.ancestors,
    divisions.divisions,
    groupings.groupings,
    listed.has_groups,
    listed.is_total,
    listed.is_leftover,
    listed.is_grouping,
    listed.is_state,
    listed.level_id = listed.reference_level_id as is_reference,
    -- What a question means where it does not name the dimension.
    listed.level_id = if(
        bool_or(listed.is_total and listed.has_groups) over (partition by listed.dataset, listed.dimension),
        listed.total_level_id, listed.whole_level_id
    ) as is_whole,
    listed.level_id not in (
        select parts.parent_level_id from listed as parts
        where parts.parent_level_id is not null and parts.has_groups and parts.is_named
    ) as is_finest,
    -- Utah is no name for Utah County.
    list_filter([
        lower(listed.code),
        if(listed.is_total, 'all', null),
        if(listed.dimension = 'area', regexp_replace(area_name, ' (county|parish)\b', ''), null),
        if(listed.dimension = 'area', regexp_replace(area_name, ', [^,]*$', ''), null),
        if(listed.dimension = 'area', regexp_replace(area_name, ' (county|parish)\b.*', ''), null),
        if(listed.dimension = 'area', lower(listed.level) || ' county', null),
        regexp_replace(lower(listed.level), '^non-hispanic ', '')
    ], lambda each: not list_contains(states.names, each))
    || if(counties.name is null, [], [area_name])
    || coalesce(string_split(synonyms.synonyms, '|'), []) as other_spellings
from listed
cross join states
left join counties on listed.dimension = 'area' and listed.level = counties.fips and listed.code is not null
cross join lateral (select lower(coalesce(counties.name, listed.level)) as area_name) as spelt
left join divisions on listed.level_id = divisions.level_id
left join groupings on listed.level_id = groupings.level_id
left join synonyms on listed.dimension = synonyms.dimension and listed.level = synonyms.label

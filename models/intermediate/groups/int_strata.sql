-- A stratum is one level of each dimension that divides people. These are the input's, and all that contain them.
with recursive

input_strata as (select * from {{ ref('int_input_strata') }}),

levels as (select * from {{ ref('int_levels') }}),

grouped as (select * from {{ ref('int_grouping_members') }}),

contained as (
    select level_ids from input_strata
    union
    select
        list_transform(
            members.level_ids,
            lambda id: if(id = levels.level_id, coalesce(levels.parent_level_id, levels.total_level_id), id)
        ) as level_ids
    from (
        select
            level_ids,
            unnest(level_ids) as level_id
        from contained
    ) as members
    inner join levels on members.level_id = levels.level_id
    where not levels.is_total
),

places as (
    select
        level_ids,
        unnest(level_ids) as level_id
    from contained
),

every_stratum as (
    select level_ids from contained
    union
    select {{ grouped_levels('places.level_ids', 'grouped') }} as level_ids
    from places
    inner join grouped on places.level_id = grouped.area_level_id
),

members as (
    select
        level_ids,
        unnest(level_ids) as level_id
    from every_stratum
),

described as (
    select
        members.level_ids,
        levels.dataset_id,
        list(levels.level order by levels.level_id) as labels,
        list(levels.level order by levels.level_id) filter (where levels.dimension != 'area' and not levels.is_grouping)
            as social_labels,
        max(case when levels.dimension = 'sex' then levels.level end) as sex,
        max(case when levels.dimension = 'race_ethnicity' then levels.level end) as race_ethnicity,
        bool_or(levels.is_leftover) as is_unknown,
        -- A part of Unknown, which only the bounds use.
        bool_or(levels.decided_by = 'origin') is true as is_internal,
        bool_or(levels.is_grouping and not levels.is_total) as is_grouped,
        coalesce(list(levels.dimension) filter (where not levels.is_total), []) as divided_by,
        -- How finely it divides the dataset.
        count_if(not levels.is_total and levels.level_id != levels.whole_level_id) as dimensions,
        -- Deaths that are not broken down by a dimension say nothing about its levels.
        bool_and(not levels.is_named or levels.death_levels > 0) as can_have_deaths,
        count_if(levels.is_social and not levels.is_total) as social_depth,
        social_depth > 0 and bool_and(case
            when levels.is_social then levels.is_finest
            else levels.dimension = 'area' or levels.is_grouping or levels.level_id = levels.whole_level_id
        end) as is_finest,
        -- Everyone in its area; everyone in the dataset; and everyone of its sex there.
        list_sort(list(if(levels.is_social, levels.total_level_id, levels.level_id))) as root_levels,
        list_sort(list(levels.whole_level_id)) as whole_levels,
        list_sort(list(if(levels.dimension = 'sex', levels.level_id, levels.whole_level_id))) as whole_sex_levels
    from members
    inner join levels on members.level_id = levels.level_id
    group by members.level_ids, levels.dataset_id
),

ids as (
    select
        level_ids,
        formula.id_within(dataset_id, row_number() over (partition by dataset_id order by list_reverse(level_ids)))
            as stratum_id
    from (select distinct
        dataset_id,
        unnest([level_ids, whole_levels, whole_sex_levels]) as level_ids
    from described)
)

select
    own.stratum_id,
    described.* exclude (root_levels, whole_levels, whole_sex_levels),
    root.stratum_id as root_stratum_id,
    whole.stratum_id as whole_stratum_id,
    whole_sex.stratum_id as whole_sex_stratum_id
from described
inner join ids as own on described.level_ids = own.level_ids
inner join ids as root on described.root_levels = root.level_ids
inner join ids as whole on described.whole_levels = whole.level_ids
inner join ids as whole_sex on described.whole_sex_levels = whole_sex.level_ids

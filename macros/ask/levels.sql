{#
  `chosen_levels`: for each role and dimension that divides people, the levels to add up. `labels` says which row of the answer
  each is for, and is empty unless the answer is divided by that dimension.
#}
{% macro chosen_levels() %}
    level_words as (
        select *, kind as role from words
        where divides_people and (kind = 'own' or (kind = 'reference' and (select comparison from question) = 'level'))
    ),

    {#- A level's own label comes before any other spelling. #}
    matched_levels as (
        select given.role, given.axis, given.text, given.dimension as named_dimension, levels.*
        from level_words as given
        left join known_levels as levels on given.dimension = levels.dimension and levels.has_groups
            and (lower(levels.level) = lower(given.text) or list_contains(levels.other_spellings, lower(given.text)))
        qualify rank() over (
            partition by given.role, given.dimension, given.text order by levels.level != given.text, lower(levels.level) != lower(given.text)) = 1
    ),

    named_levels as materialized (
        select distinct * exclude (text, named_dimension, matches) from (
            select *, list_distinct(list(level) over (partition by role, named_dimension, text)) as matches from matched_levels
        ) as matched
        where formula.unless(case
            when level is null then 'The dataset ' || (select dataset from question) || ' has no ' || named_dimension || ' ' || text || '. '
                || case when contains(text, ',') then 'For several levels, give a filter for each. ' else '' end
                || say.choices(text, (select list(level) from known_levels where dimension = named_dimension and has_groups))
            when len(matches) > 1 then text || ' could be ' || list_aggregate(list_sort(matches)[:8], 'string_agg', ' or ') || '. Say which.'
        end)
        union all by name
        select 'reference' as role, levels.dimension as axis, levels.* from known_levels as levels, question
        where comparison = 'reference level' and is_reference and levels.dimension in (select axis from compared_axes)
    ),

    divided as materialized (select distinct dimension, is_grouping, word = 'state' as is_by_state from words where kind = 'by' and divides_people),

    {#- Levels that are added up must share no people. #}
    double_counts as (
        select one.level || ' lies within ' || other.level as finding
        from named_levels as one
        inner join named_levels as other
            on one.role = other.role and one.dimension = other.dimension and list_contains(one.ancestors, other.level)
        where one.dimension not in (select dimension from divided)
        union all
        select arg_min(level, step.division) || ' and ' || arg_max(level, step.division) || ' may overlap'
        from (select *, unnest(divisions) as step from named_levels)
        where dimension not in (select dimension from divided)
        group by role, dimension, step.ancestor
        having min(step.division) != max(step.division)
    ),

    {#- The groupings that a question names or divides by. Their areas are added up in their place. #}
    used_groupings as materialized (
        select role, dimension, list(level) filter (where level is not null) as levels, count(*) > count(level) as is_divided
        from (
            select role, dimension, level from named_levels where is_grouping and not is_total
            union all
            select 'own', dimension, null from divided where is_grouping
        )
        group by role, dimension
    ),

    wishes as (
        select
            roles.role,
            axes.dimension,
            roles.role = 'own' and divided.dimension is not null as is_divided,
            divided.is_by_state,
            axes.no_total,
            coalesce((
                select list(level) from named_levels as named where named.role = roles.role and named.dimension = axes.dimension), []
            ) as named,
            case when axes.dimension = 'area' then (select list(used) from used_groupings as used where used.role = roles.role) end
                as used_groupings
        from roles
        cross join (select * from known_dimensions where divides_people and not is_grouping) as axes
        left join divided on axes.dimension = divided.dimension
        where formula.unless((select min(finding) from double_counts) || ', so deaths could count twice. Name only one, or divide the answer by them.')
    ),

    candidates as (
        select
            wishes.*,
            levels.* exclude (dimension),
            len(named) = 0 or list_has_any(list_prepend(levels.level, levels.ancestors), named) as is_within,
            list_contains(named, levels.level) as is_named,
            [
                list_filter(levels.groupings, lambda own: own.dimension = used.dimension and (
                    used.levels is null or list_contains(used.levels, own.level)))[1]
                for used in used_groupings
            ] as memberships
        from wishes
        inner join known_levels as levels on wishes.dimension = levels.dimension
    ),

    fitting_levels as materialized (
        select
            role, dimension, level, ancestors, is_leftover,
            case when is_divided then [{'dimension': dimension, 'level': level, 'place': coalesce(position, 1000) * 1e7 + level_id + 1e11 * is_leftover::integer}] else [] end
            || coalesce(list_filter(
                list_transform(memberships, lambda own, n: case when used_groupings[n].is_divided then
                    {'dimension': own.dimension, 'level': own.level, 'place': 0e0} end),
                lambda each: each is not null), []) as labels
        from candidates, question
        where list_count(memberships) is not distinct from len(memberships) and case
            {#- One level that is divided gives its parts. Deaths of an unknown level have no rates. #}
            when is_divided and len(named) > 1 then is_named
            when is_divided then has_groups and is_within and (is_named or not is_leftover or measure in ('deaths', 'ypll', 'yll', 'infant_deaths'))
                and case when is_by_state and dimension = 'area' and (select bool_or(is_state) from known_levels) then is_state else is_finest end
            when memberships is not null then is_within and memberships[1].is_member
            when len(named) > 0 then is_named
            else is_whole and formula.unless(case when is_whole then no_total end)
        end
    ),

    chosen_levels as materialized (
        select * from fitting_levels
        union all
        {#- It gives no row, but stops the question where a named area would be lost. #}
        select role, dimension, level, ancestors, is_leftover, [] from named_levels as named
        where dimension = 'area' and not formula.unless(case
            when level not in (select unnest(list_prepend(level, ancestors)) from fitting_levels where dimension = 'area')
                then level || ' is outside the other places that the question names, or is only a part of one that it is divided by.' end)
    )
{% endmacro %}

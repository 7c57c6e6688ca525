{% macro inequality_statistics() %}
    {% do return(['sii', 'rii', 'aci', 'rci', 'bgv', 'index_of_disparity', 'theil', 'mld', 'paf']) %}
{% endmacro %}

{# One level of those that inequality_indices() takes. `figure` is what the names of its estimate and the rest start with. #}
{% macro level_of_index(people, figure='') -%}
    struct_pack(
        position, level_id, level, y := {{ figure }}estimate, low := {{ figure }}low, high := {{ figure }}high,
        {#- Hidden counts add the variance of a figure that could lie anywhere in its range. #}
        se := sqrt(pow({{ figure }}se, 2) + pow({{ figure }}high - {{ figure }}low, 2) / 12),
        people := {{ people }})
{%- endmacro %}

{#
  Indices of inequality across the levels of a dimension, with normal limits by the delta method.

  Takes  level_count, is_ordered, badness (-1 where more is better), z, reliable, caveat, `problem` (why a level has no figure),
         and the list `members` of each level_of_index(), in their order
  Gives  a row for each statistic, with value, ci_lower, ci_upper, value_min, value_max, best_level, is_complete and remark
#}
{% macro inequality_indices(source) %}
    {#- Each level's share p of the people, and its mid-rank x in their cumulative sum, about the middle. #}
    with ranked_members as (
        select * exclude (members, people), list_transform(members, lambda m, i: struct_insert(
            m, p := m.people / everyone, x := (list_sum(people[:i]) - m.people / 2) / everyone - 0.5)) as members
        from (
            select *, [m.people for m in members] as people, nullif(list_sum([m.people for m in members]), 0) as everyone
            from {{ source }}
        )
    ),

    moments as (
        select
            *,
            nullif(list_sum([m.p * m.y for m in members]), 0) as mu,
            nullif(list_sum([m.p * m.x * m.x for m in members]), 0) as x_variance,
            list_sum([m.p * m.x * m.y for m in members]) as xy,
            list_sum([m.p * m.y * ln(nullif(m.y, 0)) for m in members]) as y_log_y,
            case when list_min([m.y for m in members]) > 0 then list_sum([m.p * ln(greatest(m.y, 1e-300)) for m in members]) end as mean_log,
            is_ordered and list_count([m.low * m.high * m.p for m in members]) = level_count as has_ranges,
            list_min([m.y * badness for m in members]) * badness as best,
            list_count([m.y * m.p for m in members]) = level_count as is_complete,
            list_bool_and([m.low = m.high for m in members]) as is_exact,
            list_count([m.se for m in members]) = len(members) as has_errors
        from ranked_members
    ),

    distances as (
        select
            *,
            xy / x_variance as slope,
            {#- The ends of the two concentration indices have the levels up to some rank at one end of their ranges, and the rest at the other. #}
            case when has_ranges then [
                [2 * list_sum([c.p * c.x * c.y for c in corner]), list_sum([c.p * c.y for c in corner])]
                for corner in [
                    list_transform(members, lambda m, i: {'p': m.p, 'x': m.x, 'y': case when (i <= cut // 2) = (cut % 2 = 0) then m.low else m.high end})
                    for cut in range(case when list_bool_or([m.low < m.high for m in members]) then 2 * len(members) else 1 end)]
            ] end as corners,
            [list_min([c[1] for c in corners]), list_max([c[1] for c in corners])] as aci_ends,
            [list_min([c[1] / nullif(c[2], 0) for c in corners]), list_max([c[1] / nullif(c[2], 0) for c in corners])] as rci_ends,
            mu + slope / 2 as fitted_last,
            mu - slope / 2 as fitted_first,
            y_log_y / mu - ln(mu) as theil,
            list_avg([abs(m.y - mu) for m in members]) as mean_distance,
            list_avg([sign(round(m.y - mu, 8)) for m in members]) as mean_side,
            list_sum([m.p * pow(m.y - mu, 2) for m in members]) as bgv,
            list_min([case when m.y = best then m.level end for m in members]) as best_level
        from moments
    ),

    {#- Each index with its derivative in one level's figure. The RII's is that of its logarithm. #}
    {%- set of_sii = 'm.p * m.x / x_variance' %}
    {%- set indices = [
        ('sii', 'slope', of_sii),
        ('rii', 'case when mu > abs(slope) / 2 then fitted_last / fitted_first end',
            '(m.p + ' ~ of_sii ~ ' / 2) / nullif(fitted_last, 0) - (m.p - ' ~ of_sii ~ ' / 2) / nullif(fitted_first, 0)'),
        ('aci', '2 * xy', '2 * m.p * m.x'),
        ('rci', '2 * xy / mu', 'm.p * (2 * m.x - 2 * xy / mu) / mu'),
        ('bgv', 'bgv', '2 * m.p * (m.y - mu)'),
        ('index_of_disparity', '100 * mean_distance / mu',
            '100 * (sign(round(m.y - mu, 8)) / level_count - m.p * mean_side - m.p * mean_distance / mu) / mu'),
        ('theil', 'theil', 'm.p / mu * (ln(nullif(m.y, 0) / mu) - theil)'),
        ('mld', 'ln(mu) - mean_log', 'm.p * (1 / mu - 1 / nullif(m.y, 0))'),
        ('paf', 'abs(mu - best) / mu', '(best * m.p / mu - case when m.level = best_level then 1 else 0 end) / mu'),
    ] %}
    {%- set ends = {
        'sii': '[each / 2 / x_variance for each in aci_ends]',
        'rii': '[case when abs(each) < 4 * x_variance then (4 * x_variance + each) / (4 * x_variance - each) end for each in rci_ends]',
        'aci': 'aci_ends', 'rci': 'rci_ends',
    } %}
    by_statistic as (
        select * exclude (members, corners), unnest([
            {%- for statistic, estimate, gradient in indices %}
            {
                'statistic': '{{ statistic }}',
                'estimate': {{ estimate }},
                'se': sqrt(list_sum([pow(({{ gradient }}) * m.se, 2) for m in members])),
                'needs_order': {{ statistic in ends }},
                'ends': {{ ends.get(statistic, 'null') }}
            }{{ ',' if not loop.last }}
            {%- endfor %}
        ], max_depth := 2)
        from distances
    ),

    margins as (
        select *, case when is_complete then estimate end as value, case when has_errors then z * se end as margin
        from by_statistic
        where is_ordered or not needs_order
    )

    select
        *,
        {#- The RII's error is that of its logarithm. Only an index of ordered levels can be negative. #}
        case when statistic = 'rii' then value * exp(-margin) when not needs_order and value < margin then 0 else value - margin end as ci_lower,
        case when statistic != 'rii' then value + margin when margin < 700 then value * exp(margin) end as ci_upper,
        case when needs_order then ends[1] when is_exact then value end as value_min,
        case when needs_order then ends[2] when is_exact then value end as value_max,
        case
            when not is_complete then say.note(
                concat_ws(' ', 'level_missing', problem.codes), 'An index needs every level. ' || coalesce(problem.words, 'A level is missing.'))
            when value is null then say.note('not_above_zero', 'The rates, or the fitted rate at one end, are not above zero.')
            else say.all_of([
                case when not is_exact then say.note('hidden_mid_range', 'Hidden counts enter at mid-range, and widen the interval.') end,
                case
                    when margin is not null and not reliable then say.doubtful('the index', 'a level has too few deaths')
                    {#- No test on the data tells when these can be trusted: those that chance made large would pass it. #}
                    when margin is not null and not needs_order then say.doubtful('the index', 'it cannot go below zero, and chance raises it')
                end,
                caveat])
        end as remark
    from margins
{% endmacro %}

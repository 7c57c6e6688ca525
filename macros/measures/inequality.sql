{#
  Six indices of inequality across the levels of a dimension, each with its error by the delta method.

  Takes  level_count, badness (-1 where more is better), and the list `members`, in their order, each with its level, its figure
         y, that figure's se, and its people
  Gives  a row for each statistic, with estimate and se; and best_level, is_complete and has_errors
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
            list_min([m.y * badness for m in members]) * badness as best,
            list_count([m.y * m.p for m in members]) = level_count as is_complete,
            list_count([m.se for m in members]) = len(members) as has_errors
        from ranked_members
    ),

    distances as (
        select
            *,
            xy / x_variance as slope,
            mu + slope / 2 as fitted_last,
            mu - slope / 2 as fitted_first,
            y_log_y / mu - ln(mu) as theil,
            list_avg([abs(m.y - mu) for m in members]) as mean_distance,
            list_avg([sign(round(m.y - mu, 8)) for m in members]) as mean_side,
            list_sum([m.p * pow(m.y - mu, 2) for m in members]) as bgv,
            list_min([case when m.y = best then m.level end for m in members]) as best_level
        from moments
    )

    {#- Each index with its derivative in one level's figure. The RII's is that of its logarithm. #}
    {%- set of_sii = 'm.p * m.x / x_variance' %}
    {%- set indices = [
        ('sii', 'slope', of_sii),
        ('rii', 'case when mu > abs(slope) / 2 then fitted_last / fitted_first end',
            '(m.p + ' ~ of_sii ~ ' / 2) / nullif(fitted_last, 0) - (m.p - ' ~ of_sii ~ ' / 2) / nullif(fitted_first, 0)'),
        ('bgv', 'bgv', '2 * m.p * (m.y - mu)'),
        ('index_of_disparity', '100 * mean_distance / mu',
            '100 * (sign(round(m.y - mu, 8)) / level_count - m.p * mean_side - m.p * mean_distance / mu) / mu'),
        ('theil', 'theil', 'm.p / mu * (ln(nullif(m.y, 0) / mu) - theil)'),
        ('paf', 'abs(mu - best) / mu', '(best * m.p / mu - case when m.level = best_level then 1 else 0 end) / mu'),
    ] %}
    select * exclude (members), unnest([
        {%- for statistic, estimate, gradient in indices %}
        {
            'statistic': '{{ statistic }}',
            'estimate': {{ estimate }},
            'se': sqrt(list_sum([pow(({{ gradient }}) * m.se, 2) for m in members]))
        }{{ ',' if not loop.last }}
        {%- endfor %}
    ], recursive := true)
    from distances
{% endmacro %}

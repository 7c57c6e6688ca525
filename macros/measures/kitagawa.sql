{# One side of a decomposition of crude rates: its cells with their shares of its people, in the bands of both sides. #}
{% macro structure_to_compare(source, other_id) %}
    with side_groups as ({{ with_cells(source) }}),

    side_crude as (select *, age_problem as own_age_problem from ({{ with_crude_rate('side_groups') }})),

    {#- Rates without a population have only a placeholder for it, so their age structure must be given. #}
    side_sizes as (
        select own.*, case when own.has_counts then [c.population for c in own.cells] else [
            case when p.own.age_to = p.theirs.age_to then p.theirs.age_share end
            for p in formula.side_by_side(own.cells, coalesce(given.shares, []))
        ] end as sizes
        from ({{ in_shared_bands('side_crude', "'pair'", other_id) }}) as own
        left join {{ fact('age_shares') }} as given on own.group_id = given.group_id
    )

    select *, struct_pack(
        group_id, caveat, is_official, unaged_max, population_problem, no_deaths_at, no_population_at,
        age_problem := own_age_problem,
        reliable := crude.reliable,
        cells := list_transform(cells, lambda c, i: struct_insert(
            c,
            share := sizes[i] / nullif(people, 0),
            per_100k := case when c.population > 0 then 1e5 / c.population when c.population = 0 and c.deaths_max = 0 then 0 end))
    ) as side
    from (select *, list_sum(sizes) as people from side_sizes)
{% endmacro %}

{#
  Kitagawa (1955): with age shares p and rates m, a crude difference is Σ mean(p) Δm + Σ mean(m) Δp.
  Each is one weighted sum of deaths less another, and takes its limits from the gamma limits of those two.

  Takes  own and theirs, which are each a `side`; is_nested, confidence
  Gives  whole, rates and ages, each with low, high, ci_lower and ci_upper; and what stands in their way
#}
{% macro with_kitagawa(source) %}
    {#- Where one side has nobody in a band, it takes the other's rate, so the band's whole difference is from ages. #}
    with paired_bands as (
        select *, [
            struct_insert(
                b,
                mean_share := case when b.is_empty then 0 else (b.own.share + b.theirs.share) / 2 end,
                half_shift := (b.own.share - b.theirs.share) / case when b.is_empty then 1 else 2 end,
                shared_deaths := case when is_nested then b.own.deaths_min * b.own.death_weight else 0 end)
            for b in [
                struct_insert(m, is_empty := m.own.population = 0 or m.theirs.population = 0) for m in [
                    {'own': p.own, 'theirs': case when p.own.age_to = p.theirs.age_to then p.theirs end}
                    for p in formula.side_by_side(own.cells, theirs.cells)]]
        ] as bands
        from {{ source }}
    ),

    {#- What a death adds to each part: `a` for the group's and `b` for the reference's. #}
    part_weights as (
        select *, [
            [{'a': x.own.per_100k * x.own.share, 'b': -x.theirs.per_100k * x.theirs.share} for x in bands],
            [{'a': x.own.per_100k * x.mean_share, 'b': -x.theirs.per_100k * x.mean_share} for x in bands],
            [{'a': x.own.per_100k * x.half_shift, 'b': x.theirs.per_100k * x.half_shift} for x in bands]
        ] as parts
        from paired_bands
    ),

    {#- Each part's positive terms, and then its negative ones. #}
    part_terms as (
        select *, [
            list_transform(parts[(n + 1) // 2], lambda w, i: struct_pack(
                a := greatest(case when n % 2 = 1 then w.a else -w.a end, 0),
                b := greatest(case when n % 2 = 1 then w.b else -w.b end, 0),
                opposed := greatest(-w.a * w.b, 0),
                shared_deaths := bands[i].shared_deaths,
                own := formula.counts_of(bands[i].own),
                theirs := formula.counts_of(bands[i].theirs)))
            for n in generate_series(1, 6)
        ] as terms
        from part_weights
    ),

    part_sums as (
        select * exclude (terms), [
            struct_pack(
                {%- for end, deaths in [('low', 'fewest'), ('high', 'most')] %}
                {{ end }} := list_sum([t.a * t.own.{{ deaths }} + t.b * t.theirs.{{ deaths }} for t in sum_terms]),
                variance_{{ end }} := list_sum([
                    t.a * t.a * t.own.death_weight * t.own.{{ deaths }} + t.b * t.b * t.theirs.death_weight * t.theirs.{{ deaths }}
                    + 2 * t.a * t.b * t.shared_deaths for t in sum_terms]),
                {%- endfor %}
                covariance := list_sum([t.opposed * t.shared_deaths for t in sum_terms]),
                top_weight := list_max([greatest(t.a * t.own.death_weight, t.b * t.theirs.death_weight) for t in sum_terms]))
            for sum_terms in terms
        ] as sums
        from part_terms
    ),

    part_limits as (
        select
            * replace ([
                struct_insert(s, ci_lower := s.limits[1], ci_upper := s.limits[2]) for s in [
                    struct_insert(
                        e,
                        se := sqrt((e.variance_low + e.variance_high) / 2),
                        limits := formula.fay_feuer_limits(e.low, e.variance_low, e.high, e.variance_high, e.top_weight, confidence))
                    for e in sums]
            ] as sums),
            list_bool_and([x.own.has_counts and x.theirs.has_counts for x in bands]) as are_counts
        from part_sums
    ),

    differences as (
        select *, [
            struct_pack(
                low := d.added.low - d.taken.high,
                high := d.added.high - d.taken.low,
                ci_lower := case when are_counts then formula.difference_lower(d.added, d.taken, d.r) end,
                ci_upper := case when are_counts then formula.difference_upper(d.added, d.taken, d.r) end)
            for d in [
                {'added': sums[n], 'taken': sums[n + 1], 'r': formula.correlation(sums[n].covariance, sums[n].se * sums[n + 1].se)}
                for n in [1, 3, 5]]
        ] as figures
        from part_limits
    )

    select
        * exclude (bands, parts, sums, figures, are_counts),
        figures[1] as whole,
        figures[2] as rates,
        figures[3] as ages,
        list_bool_and([formula.is_firm((s.low + s.high) / 2, s.low, s.high, s.se) for s in sums]) as is_firm,
        list_bool_and([x.theirs.age_from is not null for x in bands]) and (len(bands) > 1 or least(own.group_id, theirs.group_id) > 0)
            as has_same_bands,
        list_bool_and([w.a + w.b is not null for w in flatten(parts)])
        and list_bool_and([x.own.deaths_min + x.theirs.deaths_min is not null for x in bands]) as is_complete,
        list_bool_or([x.is_empty for x in bands]) as has_empty_band,
        list_bool_or([x.own.population_variance > 0 or x.theirs.population_variance > 0 for x in bands]) as has_survey_error
    from differences
{% endmacro %}

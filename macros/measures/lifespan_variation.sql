{% macro lifespan_statistics() %}
    {% do return(['e_dagger', 'sd', 'gini', 'iqr', 'median_age', 'modal_age']) %}
{% endmacro %}

{#
  The spread of the ages at death in each group's life table, with normal limits by the delta method.

  Takes  life and life_table, as with_life_expectancy() gives them; the `cells` of that table; has_counts, has_hidden, z
  Gives  `spreads`, which lists each of lifespan_statistics() with its `figure`, and its `slopes` for one more death in each band;
         and spread_note, which holds for them all
#}
{% macro with_lifespan_variation(source) %}
    with spread_checked as (
        select *, case
            when life.low is null then coalesce(life.note, say.note('all_causes_only', 'A life table is for all causes only.'))
            when life_table[-1].age_to < formula.open_age() or life_table[-1].age_from < 75
                or list_max([r.age_to - r.age_from for r in life_table[:-2] if r.age_to > 25]) > 10
                then say.note('ages_too_coarse', 'This needs adult ages in bands of up to ten years, to an open band from 75 or later.')
        end as spread_problem
        from {{ source }}
    ),

    spread_middles as (
        select
            *,
            formula.lifespans(case when spread_problem is null then [life_table] end)[1] as middle_span,
            has_counts and list_sum([c.deaths_min / c.death_weight for c in cells]) < 300 as has_few_deaths
        from spread_checked
    ),

    spread_slopes as (
        select
            *,
            formula.lifespan_slopes(middle_span) as band_slopes,
            [struct_insert(b, density := b.p / b.width) for b in middle_span.bands if b.age_from >= 15 and b.width is not null] as adult_bands
        from spread_middles
    ),

    {#- Early deaths widen the spread and late ones narrow it, so each statistic's ends take their own choice of hidden counts. #}
    spread_ends as (
        select
            *,
            [ends.statistics for ends in formula.lifespans(formula.life_tables(case when has_hidden and spread_problem is null then [
                list_transform(life_table, lambda r, i: formula.life_band(
                    struct_insert(r, population_variance := 0e0, death_weight := 1e0),
                    case when cells[i].deaths_min = cells[i].deaths_max or cells[i].population != r.population then r.deaths
                        when (band_slopes[i][scenario // 2 + 1] > 0) = (scenario % 2 = 0) then cells[i].deaths_max
                        else cells[i].deaths_min end,
                    r.unlived))
                for scenario in range(10)] end))] as extremes,
            {#- Hidden deaths at younger ages change all later bands alike. #}
            case when not list_bool_or([c.deaths_min < c.deaths_max and c.age_to > 55 for c in cells])
                then formula.modal_age(adult_bands, case when has_counts then z else 0 end) end as peak
        from spread_slopes
    ),

    spread_ranges as (
        select * exclude (extremes, band_slopes, adult_bands), [
            struct_pack(
                middle := middle_span.statistics[n],
                ends := [middle_span.statistics[n], extremes[2 * n - 1][n], extremes[2 * n][n]][:case when has_hidden then 3 else 1 end],
                se := case when has_counts then
                    sqrt(list_sum(list_transform(life_table, lambda r, i: r.variance * pow(band_slopes[i][n], 2)))) / life_table[1].survivors end,
                slopes := list_transform(life_table, lambda r, i: r.per_death * band_slopes[i][n]))
            for n in range(1, 6)
        ] as ranges
        from spread_ends
    ),

    spread_notes as (
        select
            *,
            say.note('in_open_band', 'A quartile or the mode may lie in the open last band, so it is not known. Give finer old ages.') as unplaced,
            say.also(
                case when has_few_deaths and spread_problem is null then say.doubtful('the spread of ages', 'it rests on under 300 deaths') end,
                case when middle_span.bands[-1].p > 0.01
                    then say.note('open_band_modelled', 'The spread within the open last band is taken from a standard curve.') end
            ) as spread_note
        from spread_ranges
    )

    select
        * exclude (spread_problem, middle_span, has_few_deaths, peak, ranges, unplaced),
        list_transform([
            struct_pack(slopes := s.slopes, figure := case
                when spread_problem is not null or s.low is null then formula.no_figure(coalesce(spread_problem, unplaced))
                else struct_pack(
                    estimate := case when s.is_firm then s.middle end, se := case when s.is_firm then s.se end, low := s.low, high := s.high,
                    ci_lower := case when s.se is not null then greatest(0, s.low - z * s.se) end, ci_upper := s.high + z * s.se,
                    reliable := life.reliable and not has_few_deaths, note := say.hidden(s.low, s.high, s.is_firm, false))
            end)
            for s in [
                struct_insert(r, is_firm := formula.is_firm(r.middle, r.low, r.high, r.se))
                for r in [
                    struct_insert(each, low := case when list_count(each.ends) = len(each.ends) then list_min(each.ends) end, high := list_max(each.ends))
                    for each in ranges]]
        ] || [struct_pack(slopes := null, figure := case
            when peak is null then formula.no_figure(coalesce(spread_problem, unplaced))
            else struct_pack(
                estimate := peak.estimate, se := case when has_counts then (peak.ci_upper - peak.ci_lower) / 2 / z end,
                low := peak.estimate, high := peak.estimate,
                ci_lower := case when has_counts then peak.ci_lower end, ci_upper := case when has_counts then peak.ci_upper end,
                reliable := life.reliable and not has_few_deaths, note := null)
        end)], lambda found, n: struct_insert(found, statistic := {{ lifespan_statistics() }}[n])) as spreads
    from spread_notes
{% endmacro %}

{# Each group's difference from each of its references in each of those statistics. Takes groups with_references(). #}
{% macro lifespan_gaps(pairs) %}
    {%- set carried = labels() ~ ', block_id, own_stratum_id, dimension, reference, is_nested' %}
    with own_lives as ({{ life_to_compare(pairs, 'reference_stratum_id') }}),

    own_side as (
        select {{ carried }}, reference_stratum_id as stratum_id, struct_pack(group_id, spreads, spread_note, life_table, caveat, is_official) as own
        from ({{ with_lifespan_variation('own_lives') }})
    ),

    their_lives as ({{ life_to_compare('own_side', 'own_stratum_id') }}),

    both_sides as (
        select
            {{ carried }}, own.caveat,
            case when contains(spread_note.codes, 'doubtful') then spread_note else coalesce(own.spread_note, spread_note) end as spread_note,
            say.comparison(own.is_official, is_official, least(own.group_id, group_id)) as comparison_caveat,
            [r.deaths for r in own.life_table] as own_deaths,
            [r.deaths for r in life_table] as their_deaths,
            unnest(own.spreads) as mine,
            unnest(spreads) as theirs
        from ({{ with_lifespan_variation('their_lives') }})
    ),

    correlated as (
        select *, mine.figure as a, theirs.figure as b, formula.correlation(
            case when is_nested then list_sum(list_transform(own_deaths, lambda d, i: d * mine.slopes[i] * theirs.slopes[i])) end,
            sqrt(list_sum(list_transform(own_deaths, lambda d, i: d * pow(mine.slopes[i], 2)))
                * list_sum(list_transform(their_deaths, lambda d, i: d * pow(theirs.slopes[i], 2))))) as r
        from both_sides
    )

    select
        {{ carried }},
        mine.statistic,
        a.estimate - b.estimate as difference,
        formula.difference_lower(a, b, r) as ci_lower,
        formula.difference_upper(a, b, r) as ci_upper,
        a.low - b.high as difference_min,
        a.high - b.low as difference_max,
        a.reliable and b.reliable as reliable,
        say.all_of([say.compared(a, b), spread_note, comparison_caveat, caveat]) as note
    from correlated
{% endmacro %}

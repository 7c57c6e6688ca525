{#
  Each gap of some groups with_references() as a `figure`: the ratio and the difference of adjusted rates, the GAP, and the gap in
  life expectancy. Gives a row for each measure and standard, with the pair's columns and `kept`, the `ages` of its bands, and caveat.
#}
{% macro gap_figures(pairs, kept) %}
    {%- set carried = labels() ~ ', own_stratum_id, dimension, reference, standard, ages, caveat, ' ~ kept %}
    select * exclude (gap), gap.measure, gap.figure
    from (
        select {{ carried }}, unnest([
            {'measure': 'rate_ratio', 'figure': formula.gap_figure(ratio, ratio_min, ratio_max, ci_lower, ci_upper, 1, reliable, note)},
            {'measure': 'rate_difference', 'figure': formula.gap_figure(
                difference, difference_min, difference_max, difference_ci_lower, difference_ci_upper, 1, reliable, note)}
        ]) as gap
        from ({{ disparities(pairs, kept) }})
        where measure = 'adjusted_rate'
        union all
        select {{ carried }}, unnest([
            {'measure': 'gap', 'figure': formula.gap_figure(
                gap_years, gap_years_min, gap_years_max, gap_years_ci_lower, gap_years_ci_upper, per_100k, reliable, gap_note)},
            {'measure': 'life_expectancy_gap', 'figure': formula.gap_figure(
                life_expectancy_gap, life_expectancy_gap_min, life_expectancy_gap_max, life_expectancy_gap_ci_lower,
                life_expectancy_gap_ci_upper, 1, reliable, life_note)}
        ][:case when {{ label('cause') }} = 'All' and is_first_standard then 2 else 1 end]) as gap
        from ({{ gaps(pairs, kept) }})
    )
{% endmacro %}

{# The change in each of those gaps, for groups with_references() and with_earlier_periods(). #}
{% macro gap_changes(pairs) %}
    {%- set pair = labels() ~ ', own_stratum_id, dimension, reference, ' ~ period_pair_columns() %}
    with both_periods as not materialized ({{ in_both_periods(pairs) }}),

    gaps_by_period as ({{ gap_figures('both_periods', period_pair_columns() ~ ', is_later') }}),

    side_by_side as (
        select
            {{ pair }}, measure,
            case when measure != 'life_expectancy_gap' then standard end as standard,
            any_value(figure) filter (where is_later) as later,
            any_value(figure) filter (where not is_later) as earlier,
            any_value(caveat) filter (where is_later) as later_caveat,
            any_value(caveat) filter (where not is_later) as earlier_caveat,
            min(ages) != max(ages) as bands_differ
        from gaps_by_period
        group by all
        having count(*) = 2
    ),

    comparable as (
        select
            side_by_side.*,
            blocks.z,
            coalesce(pair_problem, case
                when not has_like_rates then say.unlike_rates()
                when bands_differ then say.bands_differ()
            end) as problem
        from side_by_side
        inner join {{ fact('blocks') }} as blocks on side_by_side.later_block_id = blocks.block_id
    ),

    {#- Late deaths may fall more on one side of a gap than on the other, so they could undo any finding. #}
    changed as (
        select *, case when measure = 'rate_ratio' then 1 else 0 end as no_gap
        from ({{ with_change('comparable', 'case when is_provisional and (lower > 0 or upper < 0) then say.too_early() end') }})
    )

    select
        * replace (say.also(
            change_note, case when problem is null then say.caveats_in_time(later_caveat, earlier_caveat, reference_period) end
        ) as change_note),
        case
            when ci_lower <= 0 and ci_upper >= 0 then 'unclear'
            when ci_lower is null or ci_upper is null then null
            when (later.ci_lower > no_gap and earlier.ci_upper < no_gap) or (later.ci_upper < no_gap and earlier.ci_lower > no_gap)
                then 'reversed'
            when abs(later.low + later.high - 2 * no_gap) > abs(earlier.low + earlier.high - 2 * no_gap) then 'widened'
            else 'narrowed'
        end as direction
    from changed
{% endmacro %}

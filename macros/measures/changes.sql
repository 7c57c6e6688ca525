{# Each group once for each earlier period that it is compared with, with the columns of fact_period_pairs. #}
{% macro with_earlier_periods(source) %}
    select
        own.*,
        own.block_id as later_block_id,
        pairs.* exclude (dataset, block_id, pair_note, race_ethnicity_break),
        say.also(pairs.pair_note, case when own.{{ label('race_ethnicity') }} not in ('All', 'Hispanic') then pairs.race_ethnicity_break end)
            as pair_note
    from {{ source }} as own
    inner join {{ fact('period_pairs') }} as pairs on own.block_id = pairs.block_id
{% endmacro %}

{# The columns that with_earlier_periods() adds. #}
{% macro period_pair_columns() -%}
    later_block_id, earlier_block_id, reference_period, is_previous, shared_time, has_like_days, has_like_rates, has_yearly_rates,
    is_provisional, pair_problem, pair_note
{%- endmacro %}

{# Each of those rows twice: with the block_id of its own period, and of the earlier one. #}
{% macro in_both_periods(pairs) %}
    select
        own.* replace (case when sides.is_later then own.later_block_id else own.earlier_block_id end as block_id),
        sides.is_later,
        case when sides.is_later then own.earlier_block_id else own.later_block_id end as other_block_id
    from {{ pairs }} as own
    cross join (select unnest([true, false]) as is_later) as sides
{% endmacro %}

{#
  The change in a figure from one period to a later one, with limits from those of the two sides.

  Takes  later and earlier, each a formula.figure(); z; problem; and the columns of with_earlier_periods()
         `obstacle` is the SQL of a note that says why the change cannot be tested. It may name its limits, `lower` and `upper`
  Gives  r, difference, ci_lower, ci_upper, difference_min, difference_max, p_value, is_tested, change_note
#}
{% macro with_change(source, obstacle) %}
    with usable as (
        select * replace (case when problem is null then later end as later, case when problem is null then earlier end as earlier)
        from {{ source }}
    ),

    correlated as (select *, formula.overlap_correlation(shared_time, later.se, earlier.se) as r from usable),

    limited as (
        select *, formula.difference_lower(later, earlier, r) as lower, formula.difference_upper(later, earlier, r) as upper
        from correlated
    ),

    judged as (select *, {{ obstacle }} as obstacle, obstacle is null as is_tested from limited)

    select
        * exclude (lower, upper, obstacle),
        later.estimate - earlier.estimate as difference,
        case when is_tested then lower end as ci_lower,
        case when is_tested then upper end as ci_upper,
        later.low - earlier.high as difference_min,
        later.high - earlier.low as difference_max,
        case when is_tested then formula.p_value(later, earlier, lower, upper, z) end as p_value,
        coalesce(problem, say.all_of([
            obstacle,
            say.compared_in_time(later, earlier, reference_period),
            pair_note
        ])) as change_note
    from judged
{% endmacro %}

{# The change in each measure of some groups with_earlier_periods(): a row for each measure, and each standard of one that has any. #}
{% macro changes(pairs) %}
    {%- set pair = labels() ~ ', stratum_id, ' ~ period_pair_columns() %}
    with both_periods as ({{ in_both_periods(pairs) }}),

    period_groups as ({{ with_cells('both_periods') }}),

    period_bands as ({{ beside('period_groups', 'stratum_id', 'other_block_id') }}),

    period_figures as ({{ headline_figures(
        'period_bands', pair ~ ', is_later, group_id, z, caveat, is_official',
        ['deaths', 'crude_rate', 'adjusted_rate', 'ypll_rate', 'life_expectancy']) }}),

    side_by_side as (
        select
            {{ pair }}, measure, standard, z,
            any_value(formula.figure(period_figures)) filter (where is_later) as later,
            any_value(formula.figure(period_figures)) filter (where not is_later) as earlier,
            any_value(caveat) filter (where is_later) as later_caveat,
            any_value(caveat) filter (where not is_later) as earlier_caveat,
            min(group_id) as least_id,
            min(is_official) != max(is_official) as has_mixed_rates
        from period_figures
        group by all
        having count(*) = 2
    ),

    comparable as (
        select *, coalesce(pair_problem, case
            when not has_like_rates and measure != 'deaths' then say.unlike_rates()
            when has_mixed_rates then say.note('mixed_rates', 'Only one of the periods is at official rates, so they do not compare.')
        end) as problem
        from side_by_side
    )

    select
        * replace (say.all_of([
            change_note,
            case when problem is null and measure not in ('deaths', 'crude_rate') then say.shared_bands(least_id) end,
            case when problem is null then say.caveats_in_time(later_caveat, earlier_caveat, reference_period) end
        ]) as change_note),
        later.estimate / nullif(earlier.estimate, 0) as ratio,
        case when is_tested and earlier.high > 0 then formula.ratio_lower(later, earlier, r) end as ratio_ci_lower,
        case when is_tested then formula.ratio_upper(later, earlier, r) end as ratio_ci_upper,
        case when ci_lower > 0 then 'rose' when ci_upper < 0 then 'fell' when ci_lower <= ci_upper then 'unclear' end as direction
    {#- Deaths that are yet to come would undo an improvement, but not a worsening. #}
    from ({{ with_change('comparable', "case
        when is_provisional and case when measure = 'life_expectancy' then lower > 0 else upper < 0 end then say.too_early()
        when not has_like_days and (measure = 'deaths' or not has_yearly_rates) then say.unlike_counts() end") }})
{% endmacro %}

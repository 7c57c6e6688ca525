{# What a comparison of rates needs of one side: its four rates. `other` names the column of the other side's stratum. #}
{% macro rates_to_compare(source, other, standard=none) %}
    with side_groups as ({{ with_cells(source) }}),
    side_crude as ({{ with_crude_rate('side_groups') }}),
    side_smrs as ({{ with_smr('side_crude') }}),
    side_shared as ({{ beside('side_smrs', other) }}),
    side_weighted as ({{ with_weights('side_shared', standard) }}),
    side_adjusted as ({{ with_adjusted_rate('side_weighted') }})
    select * from ({{ with_ypll('side_adjusted') }})
{% endmacro %}

{#
  Each group's ratio and difference to each of its references, with limits from those of the two sides.

  Takes  groups with_references(), and the further columns named in `kept`
  Gives  a row for each standard and measure, with the labels and the pair's columns
#}
{% macro disparities(pairs, kept='') %}
    {%- set carried = labels() ~ ', block_id, own_stratum_id, reference_stratum_id, dimension, reference, is_nested' ~ (', ' ~ kept if kept) %}
    with own_side as (
        select
            {{ carried }}, standard, is_first_standard, reference_stratum_id as stratum_id,
            struct_pack(
                group_id, crude, crude_dispersion, smr, adjusted, adjusted_ypll, deaths_min, is_official, caveat,
                is_by_sex := expected.is_by_sex) as own,
            {#- A group's deaths are also its reference's where that contains it. #}
            case when is_nested then weighted end as shared_cells
        from ({{ rates_to_compare(pairs, 'reference_stratum_id') }})
    ),

    both_sides as (
        select
            {{ carried }}, standard, is_first_standard, own, crude, smr, adjusted, adjusted_ypll, formula.ages_of(cells) as ages,
            formula.covariance_terms(shared_cells, weighted) as shared,
            case when is_nested then
                sqrt(least(1, own.deaths_min / nullif(deaths_max * own.crude_dispersion * crude_dispersion, 0))) end as count_correlation,
            say.comparison(own.is_official, is_official, least(own.group_id, group_id)) as comparison_caveat
        from ({{ rates_to_compare('own_side', 'own_stratum_id', 'own.standard') }})
    ),

    {#- The crude rate and the SMR have no standard, so they are listed once. #}
    by_measure as (
        select
            {{ carried }}, standard, ages, own.caveat, comparison_caveat,
            formula.side_of_one(
                own.crude.estimate / nullif(crude.estimate, 0), own.crude.low / nullif(crude.high, 0), own.crude.high / nullif(crude.low, 0)
            ) as crude_side,
            unnest([
                {%- for measure, column, r in [
                    ('adjusted_rate', 'adjusted', 'pow(t.weight, 2)'),
                    ('ypll_rate', 'adjusted_ypll', 'pow(t.ypll_years * t.young_weight, 2)'),
                    ('crude_rate', 'crude', none),
                    ('smr', 'smr', none),
                ] %}
                {
                    'measure': '{{ measure }}', 'mine': formula.figure(own.{{ column }}), 'other': formula.figure({{ column }}),
                    'is_meaningless': {{ "dimension = 'sex' and own.is_by_sex is true" if measure == 'smr' else 'false' }},
                    'r': {% if r %}formula.correlation(list_sum([{{ r }} * t.covariance for t in shared]), own.{{ column }}.se * {{ column }}.se)
                        {%- else %}coalesce(count_correlation, 0){% endif %}
                }{{ ',' if not loop.last }}
                {%- endfor %}
            ][:case when is_first_standard then 4 else 2 end]) as pair
        from both_sides
    ),

    paired as (
        select
            * exclude (pair) replace (case when pair.measure in ('adjusted_rate', 'ypll_rate') then standard end as standard),
            pair.measure, case when not pair.is_meaningless then pair.mine end as own, pair.other, pair.r, pair.is_meaningless
        from by_measure
    )

    select
        {{ carried }}, measure, standard, ages, caveat, crude_side,
        own.estimate / nullif(other.estimate, 0) as ratio,
        case when other.high > 0 then formula.ratio_lower(own, other, r) end as ci_lower,
        formula.ratio_upper(own, other, r) as ci_upper,
        own.low / nullif(other.high, 0) as ratio_min,
        own.high / nullif(other.low, 0) as ratio_max,
        own.estimate - other.estimate as difference,
        formula.difference_lower(own, other, r) as difference_ci_lower,
        formula.difference_upper(own, other, r) as difference_ci_upper,
        own.low - other.high as difference_min,
        own.high - other.low as difference_max,
        pow(formula.joint_margin(own.se / nullif(own.estimate, 0), other.se / nullif(other.estimate, 0), r), 2) as log_variance,
        case
            when is_meaningless then say.note(
                'smr_by_sex', 'Each sex''s SMR has its own reference rates, so they do not compare. See adjusted_rate.')
            when other.high = 0 then say.note('no_reference_deaths', 'The reference group has no deaths, so there is no ratio.')
            else say.also(say.compared(own, other), comparison_caveat)
        end as note,
        own.reliable and other.reliable as reliable
    from paired
{% endmacro %}

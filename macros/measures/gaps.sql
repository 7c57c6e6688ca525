{# What a gap needs of one side: its years lost and its life table. `other` names the column of the other side's stratum. #}
{% macro losses_to_compare(source, other, standard=none) %}
    with side_groups as ({{ with_cells(source) }}),
    side_shared as ({{ beside('side_groups', other) }}),
    side_weighted as ({{ with_weights('side_shared', standard) }}),
    side_years as ({{ with_yll('side_weighted') }})
    select * from ({{ with_life_expectancy('side_years') }})
{% endmacro %}

{#
  Each group's gap to each of its references in three currencies (Pifarré i Arolas et al.). Positive is a disadvantage.
  Takes groups with_references() and the further columns named in `kept`, and gives a row for each standard.
#}
{% macro gaps(pairs, kept='') %}
    {%- set carried = labels() ~ ', block_id, own_stratum_id, dimension, reference, is_nested, standard, is_first_standard' ~ (', ' ~ kept if kept) %}
    with own_side as (
        select
            {{ carried }}, reference_stratum_id as stratum_id,
            struct_pack(group_id, yll, adjusted_yll, life, has_counts, is_official, is_divided_by_sex, age_problem, caveat, remainder) as own,
            weighted as own_cells,
            case when is_nested then life_table end as shared_life_table
        from ({{ losses_to_compare(pairs, 'reference_stratum_id') }})
    ),

    both_sides as (
        select
            {{ carried }}, own, confidence, reliability, is_cause_in_doubt, own.has_counts and has_counts as has_counts,
            formula.ages_of(cells) as ages,
            struct_pack(yll, adjusted_yll, life, remainder) as theirs,
            say.comparison(own.is_official, is_official, least(own.group_id, group_id)) as comparison_caveat,
            formula.exposed_bands(own_cells, weighted) as bands,
            list_sum([pow(t.weight * t.yll_years, 2) * t.covariance
                for t in formula.covariance_terms(case when is_nested then own_cells end, weighted)]) as syll_covariance,
            case when shared_life_table is not null then
                list_filter(formula.side_by_side(shared_life_table, life_table), lambda p: p.theirs.age_from is not null) end as life_bands
        from ({{ losses_to_compare('own_side', 'own_stratum_id', 'own.standard') }})
    ),

    excess as ({{ with_expected_losses('both_sides') }}),

    paired as (
        select
            *,
            formula.correlation(syll_covariance, own.adjusted_yll.se * theirs.adjusted_yll.se) as syll_r,
            formula.expectancy_correlation(life_bands) as life_r,
            formula.correlation(years_covariance, own.yll.se * expected_years.se) as years_r,
            formula.correlation(deaths_covariance, observed.se * expected.se) as deaths_r,
            {#- The GAP weighs the reference's rates by the group's own population, so it needs that. #}
            is_complete and own.yll.low is not null as has_range,
            has_range and own.yll.estimate is not null and coalesce(theirs.adjusted_yll.estimate, theirs.yll.estimate) is not null
                as has_estimate,
            case when has_range then struct_pack(
                low := own.yll.low, high := own.yll.high, ci_lower := own.yll.rate_lower, ci_upper := own.yll.rate_upper) end as years,
            case when has_range then observed end as deaths,
            own.life as own_life,
            theirs.life as their_life,
            own.adjusted_yll as own_syll,
            theirs.adjusted_yll as their_syll,
            say.compared(own.adjusted_yll, theirs.adjusted_yll) as syll_note,
            case when own.life is null then say.note('all_causes_only', 'Life expectancy is for all causes only.')
                else say.compared(own.life, theirs.life) end as life_note
        from excess
    )

    select
        {{ carried }},
        their_life.estimate - own_life.estimate as life_expectancy_gap,
        formula.difference_lower(their_life, own_life, life_r) as life_expectancy_gap_ci_lower,
        formula.difference_upper(their_life, own_life, life_r) as life_expectancy_gap_ci_upper,
        their_life.low - own_life.high as life_expectancy_gap_min,
        their_life.high - own_life.low as life_expectancy_gap_max,
        own_syll.estimate - their_syll.estimate as syll_gap,
        formula.difference_lower(own_syll, their_syll, syll_r) as syll_gap_ci_lower,
        formula.difference_upper(own_syll, their_syll, syll_r) as syll_gap_ci_upper,
        own_syll.low - their_syll.high as syll_gap_min,
        own_syll.high - their_syll.low as syll_gap_max,
        own.yll.per_100k as per_100k,
        own.yll.estimate * own.yll.per_100k as yll_rate,
        case when has_estimate then expected_years.middle * own.yll.per_100k end as counterfactual_yll_rate,
        case when has_estimate then own.yll.estimate - expected_years.middle end as gap_years,
        formula.difference_lower(years, expected_years, years_r) as gap_years_ci_lower,
        formula.difference_upper(years, expected_years, years_r) as gap_years_ci_upper,
        years.low - expected_years.high as gap_years_min,
        years.high - expected_years.low as gap_years_max,
        case when has_estimate then deaths.middle - expected.middle end as excess_deaths,
        formula.difference_lower(deaths, expected, deaths_r) as excess_deaths_ci_lower,
        formula.difference_upper(deaths, expected, deaths_r) as excess_deaths_ci_upper,
        deaths.low - expected.high as excess_deaths_min,
        deaths.high - expected.low as excess_deaths_max,
        own.yll.reliable and theirs.yll.reliable as reliable,
        own.caveat,
        ages,
        life_note,
        case when gap_years * own.yll.per_100k is not null then syll_note else coalesce(
            own.yll.rate_problem, own.yll.note, syll_note,
            say.note('no_reference_population', 'The reference group has nobody in some age band.')) end as gap_note,
        say.all_of([
            syll_note,
            nullif(life_note, syll_note),
            nullif(gap_note, syll_note),
            comparison_caveat,
            case when has_estimate and own.is_divided_by_sex then say.note(
                'sexes_pooled', 'The reference''s rates are of both sexes together, so this is not the sum of their gaps.') end
        ]) as note
    from paired
{% endmacro %}

{# A group's deaths, and the deaths and years that it would lose at its reference's rates: d - m_ref n is their equation 5. #}
{% macro with_expected_losses(source) %}
    with band_terms as (
        select
            * exclude (bands),
            list_bool_and([
                coalesce(b.own.age_to = b.theirs.age_to, false) and b.own.deaths_min * b.exposure * b.theirs.deaths_min is not null
                for b in bands]) as is_complete,
            case when is_nested then list_sum([b.own.deaths_min * b.exposure for b in bands]) end as deaths_covariance,
            case when is_nested then list_sum([b.own.deaths_min * b.exposure * pow(b.own.yll_years, 2) for b in bands]) end
                as years_covariance,
            [formula.term(1, b.own, b.own.death_weight) for b in bands] as observed_terms,
            [formula.term(b.exposure, b.theirs, b.dispersion) for b in bands] as expected_terms,
            [formula.term(b.exposure * b.own.yll_years, b.theirs, b.dispersion) for b in bands] as expected_years_terms
        from {{ source }}
    )
    {%- for name, side in [('observed', 'own'), ('expected', 'theirs'), ('expected_years', 'theirs')] %},

    {{ name }}_sums as (
        select
            * exclude ({{ name }}_terms),
            case when is_complete then formula.weighted_sum({{ name }}_terms, {{ side }}.remainder) end as total,
            own.age_problem as problem
        from {{ 'band_terms' if loop.first else 'with_' ~ loop.previtem[0] }}
    ),

    with_{{ name }} as ({{ with_estimate(name ~ '_sums', name) }})
    {%- endfor %}

    select * from with_expected_years
{% endmacro %}

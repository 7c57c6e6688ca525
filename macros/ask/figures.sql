{#
  For each family of measures, a query of the `figure` of each pooled group in `groups`. Its `slopes` say how much one more death
  in each band would move it, and are NULL where every death counts the same.
#}

{% macro families_of_measures() %}
    {% do return({
        'counts': ['deaths', 'infant_deaths', 'population', 'births'],
        'crude_rates': ['crude_rate', 'infant_rate', 'neonatal_rate', 'postneonatal_rate'] + maternal_causes() | list,
        'adjusted_rates': ['adjusted_rate', 'rate_ratio'],
        'smoothed_rates': ['smoothed_rate'],
        'smrs': ['smr'],
        'ypll': ['ypll', 'ypll_rate', 'adjusted_ypll_rate'],
        'yll': ['yll', 'yll_rate', 'adjusted_yll_rate'],
        'life_expectancies': ['life_expectancy', 'life_expectancy_at_65'],
        'smoothed_lives': ['smoothed_life_expectancy'],
        'lifespans': measures_of_lifespans(),
        'ages_at_death': ['mean_age_at_death', 'median_age_at_death'],
        'indices': inequality_statistics(),
        'gaps': ['gap'],
        'gap_changes': measures_of_gap_changes(),
        'parts': ['life_expectancy_part'],
        'predictions': ['predicted_deaths'],
    }) %}
{% endmacro %}

{# In the order of lifespan_statistics(). #}
{% macro measures_of_lifespans() %}
    {% do return(['lifespan_variation', 'lifespan_sd', 'lifespan_gini', 'lifespan_iqr', 'median_lifespan', 'modal_lifespan']) %}
{% endmacro %}

{% macro measures_of_gap_changes() %}
    {% do return(['rate_ratio_change', 'rate_difference_change', 'gap_change', 'life_expectancy_gap_change']) %}
{% endmacro %}

{# These are about a change unless the question names another reference. #}
{% macro measures_of_change() %}
    {% do return(measures_of_gap_changes() + ['life_expectancy_part']) %}
{% endmacro %}

{% macro figures_of(family) %}
    {%- if family == 'counts' %}
    select answer_id, role, {{ no_slopes() }}, case
        when measure in ('population', 'births') then formula.known_figure(case when measure = 'births' then population else {{ people() }} end, case when population is null then
            coalesce(population_problem, say.no_population_at(no_population_at)) end)
        else death_count
    end as figure
    from ({{ with_death_count('groups') }})

    {%- elif family == 'crude_rates' %}
    select answer_id, role, {{ no_slopes() }}, formula.scaled_figure(
        crude, crude.estimate, crude.ci_lower, crude.ci_upper, case when is_of_infants then 0.01 else 1 end,
        case when is_of_infants or is_of_mothers then case
            when is_partial then say.partial_births()
            when population is null then say.no_births()
        end end) as figure
    from ({{ with_crude_rate('groups') }})

    {%- elif family == 'adjusted_rates' %}
    with {{ weighted_pools() }}
    select answer_id, role, [c.weight * c.per_100k for c in weighted] as slopes, formula.figure(adjusted) as figure
    from ({{ with_adjusted_rate('weighted_pools') }})

    {%- elif family == 'smoothed_rates' %}
    {{ fitted_figures('smoothed_rates', 'rate', 'caveat',
        'Rates are smoothed at the build, for single areas in the periods, causes and ages of the dataset.',
        matching='groups.is_whole_span and coalesce(fitted.standard, groups.standard) = groups.standard') }}

    {%- elif family == 'smoothed_lives' %}
    {{ fitted_figures('smoothed_life_expectancy', 'years', 'caveat',
        'Life expectancy is smoothed at the build, for single areas in the periods of the dataset, from all causes.',
        matching='fitted.age_from = groups.age_from and coalesce(fitted.age_to, formula.open_age()) = groups.age_to') }}

    {%- elif family == 'lifespans' %}
    with lives as ({{ with_life_expectancy('groups') }})
    select answer_id, role, asked.slopes, formula.with_remark(asked.figure, spread_note) as figure
    from (select *, spreads[list_position({{ measures_of_lifespans() }}, measure)] as asked from ({{ with_lifespan_variation('lives') }}))

    {%- elif family == 'ages_at_death' %}
    with without_records as (select *, cast(null as struct(age integer, deaths double)[]) as exact_ages from groups)
    select answer_id, role, {{ no_slopes() }},
        formula.with_remark(case when measure = 'mean_age_at_death' then mean_age else median_age end, aged_note) as figure
    from ({{ with_ages_at_death('without_records') }})

    {%- elif family == 'indices' %}
    {{ indices_across_rows() }}

    {%- elif family == 'predictions' %}
    {{ fitted_figures('predicted_deaths', 'predicted', 'provisional_note',
        'Deaths are predicted for everyone together, in the provisional periods and the causes of the dataset.') }}

    {%- elif family == 'parts' %}
    {{ parts_of_life_expectancy() }}

    {%- elif family == 'gap_changes' %}
    {{ gaps_to_reference() }}

    {%- elif family == 'smrs' %}
    {#- The reference is the standard, so its own figure is 1. One that the question names has an error of its own. #}
    with rated as (
        select
            own.*,
            list_transform(own.cells, lambda cell, n: {'cell': cell, 'rate': case
                when own.has_reference_rates and own.versus is null then {'low': own.given_rates[n], 'high': own.given_rates[n]}
                else {'low': other.cells[n].deaths_min / nullif(other.cells[n].population, 0), 'high': other.cells[n].deaths_max / nullif(other.cells[n].population, 0)}
            end}) as cells_and_rates,
            case when own.versus is not null then list_sum(list_transform(own.cells, lambda cell, n:
                other.cells[n].deaths_max * pow(cell.population / nullif(other.cells[n].population, 0), 2))) end as reference_variance,
            cast(null as double) as reference_rate,
            true as is_by_sex
        from groups as own
        inner join groups as other on own.answer_id = other.answer_id and own.role = 'own' and other.role = 'reference'
    )
    select answer_id, unnest(['own', 'reference']) as role, {{ no_slopes() }}, unnest([formula.figure(smr), formula.known_figure(1, null)]) as figure
    from ({{ smr_of('rated') }})

    {%- elif family in ('ypll', 'yll') %}
    with {{ weighted_pools() }}
    select
        answer_id, role,
        [c.{{ family }}_years * case when starts_with(measure, 'adjusted') then c.{{ 'young_weight' if family == 'ypll' else 'weight' }} * c.per_100k else 1 end
            for c in weighted] as slopes,
        case measure
            when '{{ family }}' then formula.figure({{ family }})
            when '{{ family }}_rate' then formula.rate_of_years({{ family }})
            else formula.figure(adjusted_{{ family }})
        end as figure
    from ({{ with_ypll('weighted_pools') if family == 'ypll' else with_yll('weighted_pools') }})

    {%- elif family == 'life_expectancies' %}
    select
        answer_id, role,
        [case when measure = 'life_expectancy' or band.age_from >= 65 then band.per_death else 0 end for band in life_table] as slopes,
        case
            when life is null then formula.known_figure(null, say.note('all_causes_only', 'Life expectancy is for all causes only.'))
            when measure = 'life_expectancy' or age_from = 65 then formula.figure(life)
            when life_from_65 is null then formula.known_figure(null, say.note('no_ages', 'No age band starts at 65.'))
            else formula.figure(life_from_65)
        end as figure
    from ({{ with_life_expectancy('groups') }})

    {%- elif family == 'gaps' %}
    {#- The reference's figure is the rate of years that the group would lose at the reference's death rates. #}
    with {{ weighted_pools() }},
    losses as materialized ({{ with_yll('weighted_pools') }}),
    both_sides as (
        select
            mine.answer_id, mine.confidence, mine.reliability, mine.is_cause_in_doubt, mine.yll, mine.has_counts and reference.has_counts as has_counts, false as is_nested,
            {'remainder': mine.remainder, 'age_problem': mine.age_problem} as own, {'remainder': reference.remainder} as theirs,
            formula.exposed_bands(mine.weighted, reference.weighted) as bands,
            formula.exposed_bands(mine.weighted, reference.weighted) as paired_bands
        from losses as mine
        inner join losses as reference on mine.answer_id = reference.answer_id and mine.role = 'own' and reference.role = 'reference'
    )
    select
        answer_id,
        unnest(['own', 'reference']) as role,
        unnest([[b.own.yll_years for b in paired_bands], [b.own.yll_years * b.exposure for b in paired_bands]]) as slopes,
        unnest([formula.rate_of_years(yll), formula.scaled_figure(
            expected_years, expected_years.estimate, expected_years.ci_lower, expected_years.ci_upper, yll.per_100k, null)]) as figure
    from ({{ with_expected_losses('both_sides') }})
    {%- endif %}
{% endmacro %}

{% macro no_slopes() %}cast(null as double[]) as slopes{% endmacro %}

{# CTEs ending in `weighted_pools`: the groups with_weights(), which are worked out for their own bands. #}
{% macro weighted_pools() %}
    own_bands as materialized (
        select dataset_id, layout_id, middle_year, first_age, end_age, band.age_from, band.age_to
        from (
            select *, unnest(cells) as band
            from (select distinct on (layout_id) dataset_id, layout_id, middle_year, age_from as first_age, age_to as end_age, cells from groups)
        )
    ),
    own_standards as materialized (select * from {{ fact('standards') }} where dataset in (select dataset from groups)),
    own_standard as materialized (
        select
            dataset, dataset_id, true as is_first_standard, ypll_age, intervals, match_wonder,
            coalesce((select min(standard) from own_standards where lower(standard) = lower(given.standard)), error(
                'The dataset ' || dataset || ' has no standard ' || given.standard || '. '
                || say.choices(given.standard, (select list(distinct standard) from own_standards)))) as standard
        from (select * from groups limit 1) as given
    ),
    own_years as materialized ({{ remaining_years('own_bands', fact('life_tables')) }}),
    own_weights as materialized ({{ weights_of('own_bands', 'own_standard', 'own_standards', 'own_years') }}),
    weighted_pools as ({{ with_weights('(select * exclude (standard, ypll_age) from groups)', weights='own_weights') }})
{% endmacro %}

{% macro define_figures() %}
    {# A figure with no sampling error. #}
    create or replace macro formula.known_figure(number, remark) as struct_pack(
        estimate := cast(number as double), se := 0e0, low := cast(number as double), high := cast(number as double),
        ci_lower := cast(number as double), ci_upper := cast(number as double),
        reliable := cast(null as boolean), note := cast(remark as struct(words varchar, codes varchar)));

    {# A figure in other units, unless there is an `obstacle`. #}
    create or replace macro formula.scaled_figure(e, its_estimate, its_lower, its_upper, factor, obstacle) as case
        when obstacle is not null then formula.known_figure(null, obstacle)
        else struct_pack(
            estimate := its_estimate * factor, se := e.se * factor, low := e.low * factor, high := e.high * factor,
            ci_lower := its_lower * factor, ci_upper := its_upper * factor, reliable := e.reliable, note := e.note)
    end;

    create or replace macro formula.with_remark(e, remark) as struct_pack(
        estimate := e.estimate, se := e.se, low := e.low, high := e.high, ci_lower := e.ci_lower, ci_upper := e.ci_upper,
        reliable := e.reliable, note := say.also(e.note, remark));

    create or replace macro formula.rate_of_years(e) as
        formula.scaled_figure(e, e.estimate, e.rate_lower, e.rate_upper, e.per_100k, e.rate_problem);
{% endmacro %}

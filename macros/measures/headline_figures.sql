{#
  The figures that groups are ranked, summarised and followed over time by: a row for each of `measures`, and each standard
  of one that has any. It has the columns `kept`, measure, standard, and those of formula.figure().
#}
{% macro headline_figures(groups, kept='group_id', measures=['adjusted_rate', 'ypll_rate', 'life_expectancy', 'crude_rate']) %}
    {%- set has_life, has_crude = 'life_expectancy' in measures, 'crude_rate' in measures %}
    with headline_weights as ({{ with_weights(groups) }}),
    headline_rates as ({{ with_adjusted_rate('headline_weights') }}),
    headline_years as ({{ with_ypll('headline_rates') }}),
    headline_lives as ({{ with_life_expectancy('headline_years') if has_life else 'select * from headline_years' }}),
    headline_crude as ({{ with_crude_rate('headline_lives') if has_crude else 'select * from headline_lives' }}),
    headline_counts as ({{ with_death_count('headline_crude') if 'deaths' in measures else 'select * from headline_crude' }}),

    by_measure as (
        select {{ kept }}, unnest(list_filter([
            {'measure': 'adjusted_rate', 'standard': standard, 'figure': formula.figure(adjusted)},
            {'measure': 'ypll_rate', 'standard': standard, 'figure': formula.figure(adjusted_ypll)}
            {%- if has_life %},
            case when is_first_standard and life is not null
                then {'measure': 'life_expectancy', 'standard': null, 'figure': formula.figure(life)} end
            {%- endif %}
            {%- if has_crude %},
            case when is_first_standard then {'measure': 'crude_rate', 'standard': null, 'figure': formula.figure(crude)} end
            {%- endif %}
            {%- if 'deaths' in measures %},
            case when is_first_standard then {'measure': 'deaths', 'standard': null, 'figure': death_count} end
            {%- endif %}
        ], lambda each: each is not null)) as measured
        from headline_counts
    )

    select * exclude (measured), measured.measure, measured.standard, unnest(measured.figure) from by_measure
{% endmacro %}

{# The parameters and the body of the stored function yll(), which uses the WHO's standard life table. #}
{% macro define_yll(standard_bands) %}
    (tbl, group_by := cast([] as varchar[]), standard := 'us2000', confidence_level := 0.95) as table
    with standard_bands as ({{ standard_bands }}),
    who_life_table (age, years) as ({{ seed_values('who_life_table', 'age, life_expectancy') }}),
    life_tables as (select 1 as dataset_id, '' as period, 'All' as sex, age, cast(years as double) as years from who_life_table),
    {{ pooled_cells() }},
    {{ standardised_cells() }},
    layouts as (select 1 as dataset_id, key as layout_id, 0 as middle_year, age_from, age_to from pooled),
    years_left as ({{ remaining_years('layouts', 'life_tables') }}),
    shares as (
        select
            weighted.*,
            years_left.yll_years,
            standard_people / sum(case when weighted.age_from = band_from then standard_people end) over (partition by key) as weight
        from weighted
        inner join years_left on weighted.key = years_left.layout_id and weighted.age_from = years_left.age_from
    ),
    listed as (
        select
            key,
            list(struct_pack(
                age_from, deaths_min, deaths_max, death_weight, dispersion, per_100k, yll_years, weight,
                likely := cast(null as double))) as weighted,
            min(case when bands.population is null then age_from end) as no_population_at,
            sum(bands.population) as population,
            sum(bands.population_variance) as population_variance,
            {{ years_lost_inputs() }}
        from shares as bands
        group by key
    ),
    result as (
        select
            key, first_age as age_from, end_age as age_to,
            {{ years_lost_columns('yll') }},
            coalesce(adjusted_yll.note, yll.note) as remark
        from ({{ with_yll('listed') }})
    )
    {{ labelled_result() }}
{% endmacro %}

{# The parameters and the body of the stored function life_expectancy(). #}
{% macro define_life_expectancy() %}
    (tbl, group_by := cast([] as varchar[]), confidence_level := 0.95) as table
    with {{ pooled_cells() }},
    withheld as ({{ withheld_life_tables('pooled_rows') }}),
    listed as (
        select
            key,
            list(formula.life_cell(bands) order by bands.age_from) as life_cells,
            bool_or(deaths_min < deaths_max) as has_hidden,
            sum(bands.population) as population,
            sum(deaths_min / death_weight) as recorded_deaths,
            false as fits_total,
            coalesce(
                case when not regexp_full_match(min(cause), '(all|total)([ -]causes?( of death)?)?', 'i') then say.note(
                    'all_causes_only', 'Life expectancy needs the deaths from all causes, and these are of one cause: '
                    || min(cause) || '.') end,
                min(problem),
                (select min(withheld.problem) from withheld where withheld.key = bands.key)
            ) as life_problem,
            min(bands.age_from) as age_from,
            max(bands.age_to) as age_to,
            formula.z(confidence_level) as z,
            true as has_counts
        from pooled as bands
        group by key
    ),
    life_tables as (select *, {{ life_tables_of_scenarios('case when has_hidden then 3 else 1 end') }} as tables_of_life from listed),
    expectancies as (select *, [formula.expectancy(t) for t in tables_of_life] as scenarios from life_tables),
    result as (
        select
            key, age_from, age_to,
            {%- for column, name in [
                ('estimate', 'years'), ('ci_lower', 'ci_lower'), ('ci_upper', 'ci_upper'),
                ('low', 'years_min'), ('high', 'years_max'), ('se', 'se'),
            ] %}
            case when is_too_long is not true then life.{{ column }} end as {{ name }},
            {%- endfor %}
            case when is_too_long then say.too_long(recorded_deaths) else life.note end as remark
        from (
            select *, formula.is_too_long(age_from, life.low) as is_too_long
            from ({{ expectancy_of('expectancies', 'scenarios', 'life') }})
        )
    )
    {{ labelled_result() }}
{% endmacro %}

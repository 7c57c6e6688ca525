{% macro define_life_expectancy() %}
    create or replace macro life_expectancy(tbl, group_by := cast([] as varchar[]), confidence_level := 0.95) as table
    with {{ pooled_cells() }},
    marked as (select *, bool_or(deaths_min < deaths_max) over (partition by key) as has_hidden from pooled),
    filled as ({{ scenarios('marked') }}),
    withheld as ({{ withheld_by_tables('no life table', 'pooled_rows') }}),
    sums as (
        select
            key,
            {{ expectancy_sums() }} as life,
            sum(case when scenario = 'mid' then population end) as people,
            sum(case when scenario = 'mid' then deaths_min / death_weight end) as deaths,
            false as fits_total,
            coalesce(
                case when not regexp_full_match(min(cause), '(all|total)([ -]causes?( of death)?)?', 'i') then say.note(
                    'all_causes_only', 'Life expectancy needs the deaths from all causes, and these are of one cause: '
                    || min(cause) || '.') end,
                min(problem),
                (select min(withheld.problem) from withheld where withheld.key = bands.key)
            ) as problem,
            min(age_from) as age_from,
            max(age_to) as age_to,
            cast(confidence_level as double) as confidence,
            true as has_counts
        from ({{ life_table('filled', 'key, scenario', death_weight='death_weight') }}) as bands
        group by key
    ),
    result as (
        select
            key, age_from, age_to,
            {%- for column, name in [
                ('estimate', 'years'), ('ci_lower', 'ci_lower'), ('ci_upper', 'ci_upper'),
                ('low', 'years_min'), ('high', 'years_max'), ('se', 'se'),
            ] %}
            case when is_too_long is not true then expectancies.{{ column }} end as {{ name }},
            {%- endfor %}
            case when is_too_long then say.too_long(deaths) else note end as remark
        from (
            select *, formula.is_too_long(age_from, low) as is_too_long from ({{ expectancy_estimates('sums') }})
        ) as expectancies
    )
    {{ labelled_result() }};
{% endmacro %}

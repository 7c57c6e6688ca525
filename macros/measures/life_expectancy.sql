{#
  Chiang's life table of each group for all causes, and its life expectancy. Another cause's are NULL.

  Gives  life_table, at mid-range counts; life, over the group's whole span of ages; and life_from_65, where a band starts there
#}
{% macro with_life_expectancy(source) %}
    with life_inputs as (
        select
            own.*,
            changed.note as change_note,
            coalesce(changed.fits_total, false) as fits_total,
            case when own.cause = 'All' then coalesce(changed.cells, [formula.life_cell(c) for c in own.cells]) end as life_cells
        from {{ source }} as own
        left join {{ fact('life_table_changes') }} as changed on own.group_id = changed.group_id
    ),

    life_scenarios as (
        select
            * exclude (life_cells),
            {{ life_tables_of_scenarios(
                "case when cause != 'All' then 0 when fits_total then 5 when has_hidden then 3 else 1 end") }} as scenarios
        from life_inputs
    ),

    life_spans as (
        select
            * exclude (scenarios),
            scenarios[1] as life_table,
            [formula.expectancy(t) for t in scenarios[:3]] as whole_scenarios,
            case when age_from < 65 and list_contains(formula.ages_of(cells), 65) then [
                formula.expectancy(t) for t in [
                    list_filter(whole, lambda each: each.age_from >= 65)
                    for whole in case when fits_total then list_select(scenarios, [1, 4, 5]) else scenarios end]
            ] end as scenarios_from_65,
            deaths_min / death_weight as recorded_deaths,
            coalesce(population_problem, age_problem, life_table_problem) as life_problem
        from life_scenarios
    ),

    whole_lives as ({{ expectancy_of('life_spans', 'whole_scenarios', 'whole') }}),

    both_lives as (
        select *, coalesce(formula.is_too_long(age_from, whole.low) or formula.is_too_long(65, from_65.low), false) as is_too_long
        from ({{ expectancy_of('whole_lives', 'scenarios_from_65', 'from_65') }})
    )

    select
        * exclude (whole, from_65, is_too_long, recorded_deaths, life_problem, change_note, fits_total),
        {%- for span, name in [('whole', 'life'), ('from_65', 'life_from_65')] %}
        {%- set is_too_short = 'age_from = 0 and whole.high < 40 and age_to = formula.open_age()' if span == 'whole' else 'false' %}
        case when {{ span }} is not null then struct_pack(
            {%- for field in ['estimate', 'se', 'low', 'high', 'ci_lower', 'ci_upper'] %}
            {{ field }} := case when not is_too_long then {{ span }}.{{ field }} end,
            {%- endfor %}
            reliable := formula.is_reliable(reliability, recorded_deaths, null)
                and not {{ span }}.is_doubtful and not is_too_long and {{ span }}.low is not null,
            is_impossible := is_too_long or ({{ is_too_short }}),
            note := case when is_too_long then say.too_long(recorded_deaths) else say.all_of([
                {{ span }}.note, change_note, case when {{ is_too_short }} then say.too_short(recorded_deaths) end
            ]) end
        ) end as {{ name }}{{ ',' if not loop.last }}
        {%- endfor %}
    from both_lives
{% endmacro %}

{#
  The first `count` life tables of the column life_cells: at mid-range counts, and at the fewest and the most deaths.
  Counts that fit a published total, and are extreme for a whole life, are not so for the years from 65. The last two are theirs.
#}
{% macro life_tables_of_scenarios(count) -%}
    formula.life_tables([
        [
            formula.life_band(c, case scenario
                when 1 then c.deaths_mid when 2 then c.deaths_min when 3 then c.deaths_max
                when 4 then c.least_alone else c.most_alone end, c.unlived)
            for c in list_filter(life_cells, lambda each: scenario <= 3 or each.age_from >= 65)
        ] for scenario in generate_series(1, {{ count }})
    ])
{%- endmacro %}

{#
  Turns the column `scenarios` into an estimate with normal limits, as the struct column `name`. It lists the expectancy() at
  mid-range counts, and perhaps then at the fewest and the most deaths.

  Takes  population, recorded_deaths, fits_total, has_counts, z, life_problem
  Gives  estimate, se, low, high, ci_lower, ci_upper, is_doubtful, note
#}
{% macro expectancy_of(source, scenarios, name) %}
    with life_ends as (
        select
            * exclude ({{ scenarios }}),
            {{ scenarios }}[1] as mid,
            {#- The most deaths give the fewest years. #}
            coalesce({{ scenarios }}[3], mid) as shortest,
            coalesce({{ scenarios }}[2], mid) as longest
        from {{ source }}
    ),

    life_checked as (
        select
            *,
            {#- Counts that are hidden at younger ages move the years from 65 by rounding error alone. #}
            case when shortest.years > mid.years * (1 - 1e-13) then mid.years else shortest.years end as least_years,
            case when longest.years < mid.years * (1 + 1e-13) then mid.years else longest.years end as most_years,
            formula.is_firm(mid.years, least_years, most_years, mid.se) as is_narrow,
            coalesce(
                life_problem,
                say.no_deaths_at(least(mid.no_deaths_at, shortest.no_deaths_at, longest.no_deaths_at)),
                say.no_population_at(least(mid.no_population_at, shortest.no_population_at, longest.no_population_at)),
                case
                    when has_counts and population < 5000 then
                        say.note('too_few_people', 'The population is under 5,000, too few for a life table. Pool years or areas.')
                    when mid.has_empty_open_band then
                        say.note('no_open_deaths', 'No deaths in the open last band. Pool years, or use --ages for partial life expectancy.')
                    when mid.years is null then
                        say.note('extinct', 'Nobody in the life table reaches this age: the rate of an earlier band is too high.')
                    {#- England's rule for its small areas. #}
                    when has_counts and 2 * 1.96 * mid.se + case when is_narrow then most_years - least_years else 0 end > 20
                        then say.note('too_uncertain', 'The 95% interval is over 20 years wide. Pool years or areas.')
                end) as problem
        from life_ends
    )

    select
        * exclude (mid, shortest, longest, least_years, most_years, is_narrow, problem),
        case when mid is not null then struct_pack(
            estimate := case when problem is null and is_narrow then mid.years end,
            se := case when problem is null and is_narrow and has_counts then mid.se end,
            low := case when problem is null then least_years end,
            high := case when problem is null then most_years end,
            ci_lower := case when problem is null and has_counts and least_years is not null
                then greatest(0, least_years - z * shortest.se) end,
            ci_upper := case when problem is null and has_counts then most_years + z * longest.se end,
            is_doubtful := problem is null and has_counts and recorded_deaths < 100,
            note := coalesce(problem, say.all_of([
                say.hidden(least_years, most_years, is_narrow, fits_total),
                case when has_counts and recorded_deaths < 100 then say.doubtful('life expectancy', 'it rests on under 100 deaths') end,
                say.note('empty_band', 'Nobody lives in the band from age ' || mid.nobody_at || '; its rate is taken as 0.'),
                say.note('extinct', 'The rate from age ' || mid.extinct_at || ' is so high that nobody in the table outlives that band.')
            ]))
        ) end as {{ name }}
    from life_checked
{% endmacro %}

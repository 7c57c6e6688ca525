{#
  Where deaths and population meet. Each row of `source` names a group by block_id and stratum_id, and gains the list of
  that group's `cells`, its totals, what stands in the way of its measures, and what to bear in mind about all of them.
  A row whose group does not exist is dropped.

  Every measure takes such rows, and gives them back with one more column. So a measure is computed only for the rows that a
  query asks for, and needs no memory.

  Counts are shown as they were recorded, so for them `may_spread` is false. It is SQL.
#}
{% macro with_cells(source, may_spread='true') %}
    with group_facts as (
        select
            wanted.*,
            formula.group_id(wanted.block_id, wanted.stratum_id) as group_id,
            formula.group_id(wanted.block_id, wanted.stratum_id) as original_id,
            formula.group_id(blocks.whole_block_id, wanted.stratum_id) as whole_span_id,
            formula.group_id(wanted.block_id, strata.whole_sex_stratum_id) as whole_sex_id,
            blocks.dataset_id,
            blocks.cause,
            blocks.age_from,
            blocks.age_to,
            blocks.age_group is null as is_whole_span,
            blocks.age_from = 0 and blocks.age_to = formula.open_age() as is_all_ages,
            blocks.has_person_years,
            blocks.confidence,
            blocks.z,
            blocks.reliability,
            blocks.life_table_problem,
            strata.sex,
            strata.is_unknown,
            listed.is_divided_by_sex,
            layouts.layout_id,
            layouts.bands as layout,
            {#- Deaths of an Unknown group have no population. Nor have those of a block whose population is in doubt. #}
            strata.is_unknown or blocks.population_problem is not null as has_no_people,
            listed.deaths as death_rows,
            formula.ages_of(listed.deaths) as death_ages,
            case when not has_no_people then people.population end as people_rows,
            formula.ages_of(people_rows) as people_ages,
            official.rates as official_rows,
            strata.death_weights as race_ratios,
            listed.half_deaths,
            blocks.spreads_unknown_ages and {{ may_spread }} as spreads_unknown_ages,
            blocks.absent_is_zero,
            coalesce(blocks.population_scale, 1) as population_scale,
            blocks.accepts_unknown_ages,
            blocks.has_official_rates,
            list_contains(listed.uneven_age_groups, blocks.age_group_position) as has_uneven_bands,
            blocks.population_problem as block_problem,
            blocks.remarks as block_remarks
        from {{ source }} as wanted
        inner join {{ fact('blocks') }} as blocks on wanted.block_id = blocks.block_id
        inner join {{ fact('strata') }} as strata on wanted.stratum_id = strata.stratum_id
        {#- On one key, DuckDB can tell how few rows a filter leaves, and then reads only their facts. #}
        inner join {{ fact('groups') }} as listed on formula.group_id(blocks.whole_block_id, wanted.stratum_id) = listed.group_id
        {#- Every group has its bands. With an inner join, DuckDB may first pair all the groups that have the same ones. #}
        left join {{ fact('layouts') }} as layouts on wanted.block_id = layouts.block_id and listed.banding = layouts.banding
        left join {{ fact('populations') }} as people
            on formula.group_id(layouts.population_block_id, wanted.stratum_id) = people.group_id and listed.banding = people.banding
        left join {{ fact('official_rates') }} as official
            on listed.block_id = official.block_id and wanted.stratum_id = official.stratum_id
    ),

    group_cells as ({{ cells_of_facts('group_facts') }}),

    group_totals as ({{ totals_of_cells('group_cells') }})

    {{ problems_of_groups('group_totals') }}
{% endmacro %}

{# Deaths are stored only where there are rows. A band with none has no count, or in death records had no deaths. #}
{% macro cells_of_facts(source) %}
    with stored_totals as (
        select
            *,
            case when is_whole_span then formula.at_age(death_rows, death_ages, formula.all_ages()) end as published,
            case when is_whole_span then formula.at_age(death_rows, death_ages, formula.unknown_age()) end as unaged,
            formula.at_age(people_rows, people_ages, formula.all_ages()) as everyone,
            {#- Data without ages has one band, which its totals for all ages fill. #}
            len(layout) = 1 and is_all_ages as is_ageless,
            case when spreads_unknown_ages then
                formula.spread_factors(formula.at_age(death_rows, death_ages, formula.unknown_age()), death_rows) end as spread
        from {{ source }}
    ),

    counted_cells as (
        select
            * exclude (layout, death_rows, death_ages, people_rows, people_ages, is_ageless, half_deaths, spreads_unknown_ages, absent_is_zero),
            [
                struct_pack(
                    age_from := found.band.age_from,
                    age_to := found.band.age_to,
                    {%- for end in ['deaths_min', 'deaths_max'] %}
                    {{ end }} := case when not found.band.is_clean then null
                        when absent_is_zero and found.deaths.age_from is null then 0 else found.deaths.{{ end }} end,
                    {%- endfor %}
                    population := coalesce(found.deaths.substitute_population, found.people.population * population_scale),
                    population_variance := found.people.population_variance * population_scale * population_scale,
                    has_counts := found.deaths.substitute_population is null,
                    {#- What one recorded death counts for, which is also the variance for each death of the count. #}
                    death_weight := coalesce(race_ratios[found.band.age_from + 1], 1) * coalesce(case when half_deaths is not null then
                        formula.at_age(half_deaths, formula.ages_of(half_deaths), found.deaths.age_from).variance_per_death end, 1),
                    is_official := false)
                for found in [
                    struct_pack(
                        band := band,
                        deaths := death_rows[coalesce(
                            list_position(death_ages, band.age_from),
                            case when is_ageless and is_whole_span then list_position(death_ages, formula.all_ages()) end)],
                        people := people_rows[coalesce(
                            list_position(people_ages, band.age_from),
                            case when is_ageless then list_position(people_ages, formula.all_ages()) end)])
                    for band in layout]
            ] as cells
        from stored_totals
    )

    select * exclude (official_rows) replace (
        case when official_rows is null then cells else [
            formula.at_official_rate(pair.own, pair.theirs.rate * pair.own.population)
            for pair in formula.side_by_side(cells, official_rows)
        ] end as cells)
    from ({{ with_unknown_ages_spread('counted_cells') }})
{% endmacro %}

{% macro define_official_rates() %}
    {# A cell with the deaths that an official life table's rate implies, where it has one. #}
    create or replace macro formula.at_official_rate(cell, implied) as struct_pack(
        age_from := cell.age_from,
        age_to := cell.age_to,
        deaths_min := coalesce(implied, cell.deaths_min),
        deaths_max := coalesce(implied, cell.deaths_max),
        population := cell.population,
        population_variance := cell.population_variance,
        has_counts := cell.has_counts,
        death_weight := coalesce(nullif(implied, 0) / nullif((cell.deaths_min + cell.deaths_max) / 2, 0), cell.death_weight),
        is_official := implied is not null);
{% endmacro %}

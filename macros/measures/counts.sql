{# The marts that the views in `bi` also take for some groups alone. `groups` is some of all_groups(). #}

{# The rates of a part of a year divide by person-years, and its population is shown as people. #}
{% macro people() -%}
    case when years_per_person < 1 then round(population / years_per_person, 6) else population end
{%- endmacro %}

{% macro cells_table(groups) %}
    with bands as (
        select
            {{ labels() }},
            unnest([
                struct_pack(
                    age_from := c.age_from,
                    age_to := formula.closed_end(c.age_to),
                    deaths := case when c.has_counts then formula.exactly(c.deaths_min, c.deaths_max) end,
                    deaths_min := case when c.has_counts then c.deaths_min end,
                    deaths_max := case when c.has_counts then c.deaths_max end,
                    population := case when c.has_counts then c.population end,
                    population_se := sqrt(c.population_variance),
                    race_ratio := case when not c.is_official then nullif(race_ratios[c.age_from + 1], 1) end)
                for c in cells
            ] || case when unaged_max > 0 then [
                struct_pack(
                    age_from := null, age_to := null, deaths := formula.exactly(unaged_min, unaged_max),
                    deaths_min := unaged_min, deaths_max := unaged_max, population := null, population_se := null, race_ratio := null)
            ] else [] end) as band
        from ({{ with_cells(groups, may_spread='false') }})
    )

    select {{ shown_labels() }}, band.* from bands
{% endmacro %}

{% macro crude_rates_table(groups) %}
    with counted_groups as (
        select own.*, blocks.years_per_person
        from ({{ with_cells(groups, may_spread='false') }}) as own
        left join (select block_id, years_per_person from {{ fact('blocks') }}) as blocks on own.block_id = blocks.block_id
    )

    select
        {{ shown_labels() }},
        age_from,
        formula.closed_end(age_to) as age_to,
        formula.exactly(deaths_min, deaths_max) as deaths,
        deaths_min,
        deaths_max,
        {{ people() }} as population,
        {{ crude_rate_columns() }},
        say.words(crude.note, caveat) as note,
        say.codes(crude.note, caveat) as note_codes
    from ({{ with_crude_rate('counted_groups') }})
{% endmacro %}

{# A total that may hold more than its parts has a further row for the rest, with the negative of its key. #}
{% macro group_index_table(groups) %}
    with keyed as not materialized (
        select
            own.*,
            blocks.starts_on,
            blocks.ends_on,
            blocks.is_from_months,
            strata.divided_by,
            strata.area_code,
            strata.state_code,
            strata.area_parent,
            listed.group_key + blocks.age_group_position * listed.key_step as group_key,
            finest.is_finest is true as is_finest,
            finest.part_of,
            finest.rest_of
        from {{ groups }} as own
        inner join {{ fact('blocks') }} as blocks on own.block_id = blocks.block_id
        inner join {{ fact('strata') }} as strata on own.stratum_id = strata.stratum_id
        inner join {{ fact('groups') }} as listed on formula.group_id(blocks.whole_block_id, own.stratum_id) = listed.group_id
        left join {{ fact('finest_groups') }} as finest on own.block_id = finest.block_id and own.stratum_id = finest.stratum_id
    ),

    with_rests as (
        select * from keyed
        union all
        select * replace (
            {%- for name in dimensions() %}
            case when list_contains(rest_of, {{ literal(name) }}) then 'Other or not listed' else {{ label(name) }} end as {{ label(name) }},
            {%- endfor %}
            divided_by || rest_of as divided_by,
            case when not list_contains(rest_of, 'area') then area_code end as area_code,
            case when list_contains(rest_of, 'area') then {{ label('area') }} else area_parent end as area_parent,
            -group_key as group_key, true as is_finest, null as part_of)
        from keyed
        where rest_of is not null
    )

    select
        {{ shown_labels() }},
        {#- A year's own row has it, so that a filter on the year does not take its months too. #}
        case when ends_on - starts_on < 371 and not is_from_months
            then cast(year(starts_on + cast((ends_on - starts_on) // 2 as integer)) as integer) end as year,
        starts_on,
        ends_on,
        area_code,
        state_code,
        area_parent,
        {%- for name in dimensions() %}
        {% if name in ('period', 'cause', 'age_group') %}{{ label(name) }} = 'All'
        {%- else %}not list_contains(divided_by, {{ literal(name) }}){% endif %} as {{ identifier('is_total_' ~ name) }},
        {%- endfor %}
        is_finest,
        group_key,
        part_of
    from with_rests
{% endmacro %}

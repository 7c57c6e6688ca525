{# What the analysts' functions share: pooling the caller's table, and shaping the result. #}

{# CTEs ending in `pooled`: the table's rows added up by `key`, on the bands that they (and `cuts`) share. #}
{% macro pooled_cells(table='tbl', cuts=none, name='pooled', group_by='group_by', needs_keys=true) %}
    {#- The table's columns are not known here, so a row is known by its text, and a pool by its first row. #}
    {{ name }}_input as materialized (
        select *, 1 as pool_of_all, cast(given as varchar) as row_text, md5(row_text) as row_key
        from (select * from query_table({{ table }})) as given
    ),

    {{ name }}_labels as (
        select
            columns(lambda c: c = 'pool_of_all' or list_contains({{ group_by }}, c)),
            min(row_key) as pool_key,
            list(distinct row_key) as row_keys
        from {{ name }}_input
        group by all
    ),

    {{ name }}_given as (
        select * from {{ name }}_input
        inner join (select pool_key, unnest(row_keys) as row_key from {{ name }}_labels) as pools using (row_key)
        union all by name
        select
            cast(null as double) as deaths_min, cast(null as double) as deaths_max,
            cast(null as double) as population_se, cast(null as double) as race_ratio,
            null as dataset, null as period, null as cause
        where false
    ),

    {#- Every column but the counts may hold labels. #}
    {{ name }}_levels as (
        select pool_key as key, pool_dataset as dataset, lower(dimension) as dimension, label, sum(pool_deaths) as deaths, sum(pool_people) as people
        from (
            select
                pool_key,
                cast(dataset as varchar) as pool_dataset,
                cast(coalesce(deaths, deaths_min) as double) as pool_deaths,
                cast(population as double) as pool_people,
                case when age_from is null or (age_from = 0 and age_to is null) then 'all ages' else concat(age_from, '-', age_to) end as "the ages",
                cast(columns(lambda c: lower(c) not in (
                    'age_from', 'age_to', 'deaths', 'deaths_min', 'deaths_max', 'population', 'population_se',
                    'race_ratio', 'row_text', 'row_key', 'pool_key'
                )) as varchar)
            from {{ name }}_given
        ) unpivot include nulls (label for dimension in (columns(* exclude (pool_key, pool_dataset, pool_deaths, pool_people))))
        group by all
    ),

    {{ name }}_values as (select key, dataset, dimension, label from {{ name }}_levels where label is not null),

    {{ double_counts(name) }},

    {{ name }}_rows as (
        select
            pool_key as key,
            len(list_filter({{ group_by }}, lambda c: not contains(row_text, '''' || c || ''': '))) = 0 as has_keys,
            cast(age_from as integer) as age_from,
            coalesce(cast(age_to as integer), formula.open_age()) as age_to,
            cast(coalesce(deaths, deaths_min) as double) as deaths_min,
            cast(coalesce(deaths, deaths_max) as double) as deaths_max,
            cast(population as double) as population,
            population_se * population_se as population_variance,
            coalesce(cast(race_ratio as double), 1) as death_weight,
            concat(dataset, '/', cause) as subject,
            cast(dataset as varchar) as dataset,
            cast(period as varchar) as period,
            cast(cause as varchar) as cause
        from {{ name }}_given as given
    ),

    {{ name }}_keys as (
        select
            key,
            coalesce(sum(deaths_min) filter (where age_from is null), 0) as unaged_min,
            coalesce(sum(deaths_max) filter (where age_from is null), 0) as unaged_max,
            case
                when {{ needs_keys }} and not bool_and(has_keys)
                    then error('group_by names a column that the table does not have. It names ' || array_to_string({{ group_by }}, ', ') || '.')
                when not confidence_level between 0.5 and 0.9999 then error('confidence_level must be a fraction, such as 0.95.')
                when min(message) is not null then error(min(message))
                when count(distinct subject) > 1
                    then error('The rows are of several causes or datasets. Filter to one, or add the column to group_by.')
                when min(least(deaths_min, population)) < 0 or bool_or(age_to <= age_from)
                    then error('A count is negative, or a band ends before it starts. age_to is exclusive: 0-4 is 0 to 5.')
                else true
            end as is_sound,
            min(cause) as cause
        from {{ name }}_rows
        left join {{ name }}_double_counts using (key)
        group by key
    ),

    {{ name }}_bands as (select distinct key, age_from, age_to from {{ name }}_rows where age_from is not null),

    {{ name }}_cuts as (
        select distinct key, age_from from {{ name }}_bands as bands
        where not exists (
            select 1 from {{ name }}_bands as other
            where other.key = bands.key and other.age_from < bands.age_from and bands.age_from < other.age_to)
        {%- if cuts %}
        and (age_from in ({{ cuts }}) or age_from =
            (select min(age_from) from {{ name }}_bands as other where other.key = bands.key))
        {%- endif %}
    ),

    {{ name }}_merged as (
        select
            given.key,
            cuts.age_from,
            max(given.age_to) as age_to,
            sum(given.age_to - given.age_from) / (max(given.age_to) - cuts.age_from) as layers,
            {%- for column in ['deaths_min', 'deaths_max', 'population'] %}
            case when count(given.{{ column }}) = count(*) then sum(given.{{ column }}) end as {{ column }},
            {%- endfor %}
            sum(given.population_variance) as population_variance,
            {{ mean_death_weight('given') }} as death_weight
        from {{ name }}_rows as given
        asof inner join {{ name }}_cuts as cuts on given.key = cuts.key and given.age_from >= cuts.age_from
        where given.age_from is not null
        group by given.key, cuts.age_from
    ),

    {{ name }} as (
        select
            merged.*,
            keys.unaged_min,
            keys.unaged_max,
            keys.cause,
            case
                when min(layers) over whole != max(layers) over whole or bool_or(layers % 1 != 0) over whole
                    or sum(age_to - age_from) over whole != max(age_to) over whole - min(age_from) over whole
                    then say.note('no_death_count',
                        'Some ages are missing or counted twice. Each pooled part needs every band once; age_to is exclusive.')
                when count(*) over whole = 1 and age_to - age_from > 10
                    then say.note('no_ages', 'Deaths are not given by age.')
            end as problem
        from {{ name }}_merged as merged
        inner join {{ name }}_keys as keys on merged.key = keys.key
        where keys.is_sound
        window whole as (partition by merged.key)
    )
{% endmacro %}

{# Aggregates what one recorded death counts for, where counts were corrected for misclassified race. #}
{% macro mean_death_weight(rows) -%}
    case when min({{ rows }}.death_weight) = max({{ rows }}.death_weight) then min({{ rows }}.death_weight)
        else sum({{ rows }}.death_weight * (coalesce({{ rows }}.deaths_max, 0) + 1e-9)) / sum(coalesce({{ rows }}.deaths_max, 0) + 1e-9) end
{%- endmacro %}

{# Adds each pooled band's population in `standard_bands`. Where those are wider, the bands in one share a population. #}
{% macro standardised_cells() %}
    placed as (
        select
            *,
            coalesce(
                max(case when age_from in (select age_from from standard_bands) then age_from end)
                    over (partition by key order by age_from),
                min(age_from) over (partition by key)
            ) as band_from
        from pooled
    ),

    merged as (
        select
            *,
            max(age_to) over band as band_to,
            case when count(population) over band = count(*) over band then sum(population) over band end as band_people,
            sum(population_variance) over band as band_variance,
            sum(deaths_min + deaths_max) over band / 2 as band_deaths
        from placed
        window band as (partition by key, band_from)
    ),

    weighted as (
        select
            merged.*,
            (
                select case when sum(standard_bands.age_to - standard_bands.age_from) = merged.band_to - merged.band_from
                    then sum(standard_bands.population) end
                from standard_bands
                where formula.lies_in(standard_bands.age_from, standard_bands.age_to, merged.band_from, merged.band_to)
            ) as standard_people,
            1e5 / nullif(merged.band_people, 0) as per_100k,
            formula.dispersion(death_weight, band_deaths, band_people, band_variance) as dispersion
        from merged
    )
{% endmacro %}

{# Aggregates a pool's bands into what with_ypll() and with_yll() both take beside the bands themselves. #}
{% macro years_lost_inputs() -%}
    formula.no_remainder() as remainder,
    min(problem) as age_problem,
    say.no_deaths_at(cast(null as integer)) as population_problem,
    true as has_counts,
    false as is_cause_in_doubt,
    'deaths20' as reliability,
    cast(confidence_level as double) as confidence,
    formula.z(confidence_level) as z,
    min(age_from) as first_age,
    max(age_to) as end_age
{%- endmacro %}

{# The CTE `result`, which has a pool's `key`, with the pool's labels in its place. #}
{% macro labelled_result() %}
    select labels.* exclude (pool_of_all, pool_key, row_keys), figures.* exclude (pool_key)
    from pooled_labels as labels
    inner join (
        select
            key as pool_key, age_from, formula.closed_end(age_to) as age_to,
            * exclude (key, age_from, age_to, remark),
            remark.words as note, remark.codes as note_codes
        from result
    ) as figures on labels.pool_key = figures.pool_key
{% endmacro %}

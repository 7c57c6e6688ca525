{#
  CTEs ending in `<name>_double_counts`: each pool (`key`) whose rows count some deaths twice, with a `message`.
  Takes `<name>_values`, which has each `label` of each `dimension` in each pool, with the rows' `dataset` or NULL; and
  `<name>_levels`, which also has NULL labels, and each one's `deaths` and `people`.
#}
{% macro double_counts(name) %}
    {{ name }}_lineages as (
        select given.key, known.*
        from {{ name }}_values as given
        inner join ({{ known_structure('level', ['dimension', 'level', 'ancestor', 'division']) }}) as known
            on given.dimension = known.dimension and given.label = known.level
        where coalesce(given.dataset = known.dataset, true)
    ),

    {#- Periods are spans of days, and age groups spans of years. The analyst's own periods are read from their labels. #}
    {{ name }}_spans as (
        select
            given.key, given.dimension, given.label,
            cast(coalesce(
                min(case when given.dataset is not null then cast(known.starts_on as date) end),
                try_cast(nullif(regexp_extract(given.label, '^(\d{4})(-\d{4})?$', 1), '') || '-01-01' as date),
                try_cast(nullif(regexp_extract(given.label, '^\d{4}-\d\d$'), '') || '-01' as date),
                min(cast(known.starts_on as date))
            ) - date '2000-01-01' as integer) as first_unit,
            cast(coalesce(
                min(case when given.dataset is not null then cast(known.ends_on as date) end),
                try_cast(nullif(regexp_extract(given.label, '^(\d{4}-)?(\d{4})$', 2), '') || '-12-31' as date),
                last_day(try_cast(nullif(regexp_extract(given.label, '^\d{4}-\d\d$'), '') || '-01' as date)),
                min(cast(known.ends_on as date))
            ) - date '2000-01-01' as integer) as last_unit
        from {{ name }}_values as given
        left join ({{ known_structure('period', ['period', 'starts_on', 'ends_on']) }}) as known
            on given.label = known.period and coalesce(given.dataset = known.dataset, true)
        where given.dimension = 'period'
        group by given.key, given.dimension, given.label
        union all
        select
            key, dimension, label,
            try_cast(regexp_extract(label, '^\d+') as integer),
            case when ends_with(label, '+') then formula.open_age() else try_cast(regexp_extract(label, '\d+$') as integer) end
        from {{ name }}_values
        where dimension = 'age_group'
    ),

    {{ name }}_overlaps as (
        select
            key, dimension, 1 as priority,
            'The rows mix totals (' || min(case when is_total then label end) || ') with their parts.' as finding
        from (
            select *, lower(label) in ('all', 'total') or (label = 'United States' and dataset is null) as is_total
            from {{ name }}_values
        )
        group by key, dimension
        having bool_or(is_total) and not bool_and(is_total)
        union all
        {#- A total under any other name has the people of all the other levels, and their deaths or a few more. #}
        select key, dimension, 4, 'The rows whose ' || case when dimension = 'the ages' then 'age' else dimension end || ' is '
            || coalesce(label, 'NULL') || ' are the total of the others, so deaths would count twice.'
        from {{ name }}_levels
        window whole as (partition by key, dimension)
        qualify count(*) over whole > 2 and people > 0 and deaths > 0 and abs(2 * people - sum(people) over whole) < 0.5
            and deaths / nullif(sum(deaths) over whole - deaths, 0) between 0.9999 and 1.05
        union all
        select parts.key, parts.dimension, 2, parts.ancestor || ' contains ' || parts.level || ', so deaths would count twice.'
        from {{ name }}_lineages as parts
        inner join {{ name }}_values as wholes
            on parts.key = wholes.key and parts.dimension = wholes.dimension and parts.ancestor = wholes.label
        union all
        select
            key, dimension, 3,
            arg_min(level, division) || ' and ' || arg_max(level, division) || ' may overlap, so deaths could count twice.'
        from {{ name }}_lineages
        where division != ''
        group by key, dataset, dimension, ancestor
        having min(division) != max(division)
        union all
        select one.key, one.dimension, 2, one.label || ' and ' || other.label || ' overlap, so deaths would count twice.'
        from {{ name }}_spans as one
        inner join {{ name }}_spans as other
            on one.key = other.key and one.dimension = other.dimension and one.label < other.label
            and one.first_unit <= other.last_unit and other.first_unit <= one.last_unit
    ),

    {{ name }}_double_counts as (
        select key, first(finding || case when dimension = 'the ages' then ' Filter them out.'
            else ' Filter one out, or add ' || dimension || ' to group_by.' end order by priority, finding) as message
        from {{ name }}_overlaps
        group by key
    )
{% endmacro %}

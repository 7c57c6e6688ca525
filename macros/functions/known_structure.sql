{#
  What the analysts' functions know of the warehouse: its levels, its periods, and the life tables that it withholds.
  A function cannot name a table of an attached warehouse, but duckdb_types() lists the types of every database.
  So these facts are stored as the values of an enum, each with its fields parted by chr(31).
#}

{# Of a row of `levels`. Children with different values may share people. #}
{% macro division_of(level) -%}
    case
        when {{ level }}.is_leftover then null
        when {{ level }}.decided_by = 'undecided'
            or ({{ level }}.decided_by = 'label' and not {{ level }}.adds_to_parent and {{ level }}.dimension not in ('area', 'sex'))
            then {{ level }}.level
        else cast({{ level }}.breakdown as varchar)
    end
{%- endmacro %}

{# In `main`, levels and periods go by their bare names, which `lifegap build` points elsewhere if the user has taken them. #}
{% macro store_known_structure() %}
    {%- set levels, periods = stored('levels'), stored('periods') %}
    create or replace type formula.known_structure as enum (
        with recursive

        nodes as (
            select *, {{ division_of('listed') }} as division
            from {{ levels.include(schema=levels.schema != 'main') }} as listed
            where parent is not null and dimension != 'cause'
        ),

        lineages as (
            select dataset, dimension, level, parent as ancestor, division from nodes
            union
            select lineages.dataset, lineages.dimension, lineages.level, nodes.parent, nodes.division
            from lineages
            inner join nodes
                on lineages.dataset = nodes.dataset and lineages.dimension = nodes.dimension and lineages.ancestor = nodes.level
        ),

        facts (fields) as (
            select [dataset, 'level', dimension, level, ancestor, coalesce(division, '')] from lineages
            union all
            select [dataset, 'period', period, cast(starts_on as varchar), cast(ends_on as varchar)]
            from {{ periods.include(schema=periods.schema != 'main') }}
            where starts_on is not null
            union all
            select [dataset, 'no life table', period, cause, codes, words] from {{ fact('withheld_life_tables') }}
        )

        select distinct array_to_string(fields, chr(31)) from facts order by 1
    );
{% endmacro %}

{# A query of the facts of one kind, with `dataset` and these further fields. #}
{% macro known_structure(kind, fields) %}
    select fields[1] as dataset{% for name in fields %}, fields[{{ loop.index + 2 }}] as {{ name }}{% endfor %}
    from (
        select string_split(fact, chr(31)) as fields
        from (select unnest(labels) as fact from duckdb_types() where type_name = 'known_structure')
    )
    where fields[2] = '{{ kind }}'
{% endmacro %}

{# A query of each pool in `pools` (key, dataset, period, cause) with the note of a life table that the warehouse withholds. #}
{% macro withheld_life_tables(pools) %}
    select given.key, min(say.note(known.codes, known.words)) as problem
    from (select distinct key, dataset, period, cause from {{ pools }}) as given
    inner join ({{ known_structure('no life table', ['period', 'cause', 'codes', 'words']) }}) as known on given.dataset = known.dataset
    where coalesce(given.period = known.period, true) and coalesce(given.cause = known.cause, true)
    group by given.key
{% endmacro %}

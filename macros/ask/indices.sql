{#
  An index of inequality runs across the rows of an answer that differ only in their level of `indexed_dimension`.
  The first of those rows gets its figure, and stands for them all.
#}
{% macro indices_across_rows() %}
    with {{ weighted_pools() }},
    rates as (
        select *, list_filter(labels, lambda each: each.dimension = indexed_dimension)[1].level as level
        from ({{ with_adjusted_rate('weighted_pools') }})
    ),
    placed as (
        select rates.*, levels.position, levels.level_id
        from rates
        left join {{ fact('levels') }} as levels
            on rates.dataset = levels.dataset and rates.indexed_dimension = levels.dimension and rates.level = levels.level
    ),
    wholes as (
        select
            min(answer_id) as answer_id, any_value(measure) as measure, any_value(z) as z, 1 as badness,
            count(*) as level_count,
            count(distinct position) = count(*) as is_ordered,
            bool_and(adjusted.reliable) as reliable,
            say.note(null, null) as caveat,
            min(case when adjusted.estimate is null then say.about(level, adjusted.note) end) as problem,
            list_sort(list({{ level_of_index('coalesce(population, banded_population)', 'adjusted.') }})) as members
        from placed
        group by {{ other_labels() }}
        having formula.unless(case
            when level_count < 2 or (min(dataset), min(indexed_dimension)) not in (select (dataset, dimension) from {{ fact('memberships') }} where is_indexed)
                then 'An index needs two levels or more of ' || min(indexed_dimension) || ', each with its own people.'
            when not is_ordered and min(measure) in ('sii', 'rii', 'aci', 'rci')
                then 'The levels of ' || min(indexed_dimension) || ' have no order. Give it to the build with --order.'
        end)
    )
    select answer_id, 'own' as role, {{ no_slopes() }}, struct_pack(
        estimate := value, se, low := coalesce(value_min, value), high := coalesce(value_max, value), ci_lower, ci_upper,
        reliable := reliable and is_complete, note := remark) as figure
    from ({{ inequality_indices('wholes') }})
    where statistic = measure
{% endmacro %}

{% macro other_labels() -%}
    list_filter(labels, lambda each: each.dimension is distinct from indexed_dimension)
{%- endmacro %}

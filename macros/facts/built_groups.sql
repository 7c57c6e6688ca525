{# The groups that a build checks and fits, in the shapes that its steps read. #}

{# With each group of int_rebandings too, under its own id. `original_id` is that of the group in its own bands. #}
{% macro measured_groups() -%}
    (
        select * from {{ ref('int_groups') }}
        union all
        select own.* replace (
            shared.rebanded_id as group_id, shared.rebanded_id as whole_span_id, shared.layout_id as layout_id, null as banding,
            shared.cells as cells, len(shared.cells) as bands,
            case when len(shared.cells) > 1 then own.age_problem else say.no_common_bands() end as age_problem)
        from {{ ref('int_groups') }} as own
        inner join {{ ref('int_rebanded_cells') }} as shared on own.group_id = shared.group_id
    )
{%- endmacro %}

{# One row for each cell of some groups. #}
{% macro cells_of(groups) -%}
    (
        select group_id, block_id, layout_id, whole_span_id, cell.*
        from (select group_id, block_id, layout_id, whole_span_id, unnest(cells) as cell from {{ groups }})
    )
{%- endmacro %}

{# The labels of each group that the marts show, and its group_id. #}
{% macro group_labels() -%}
    (
        select {{ shown_labels() }}, group_id
        from (
            select {{ labels_of() }}, groups.group_id
            from {{ ref('int_groups') }} as groups
            inner join {{ fact('blocks') }} as blocks on groups.block_id = blocks.block_id
            inner join {{ fact('strata') }} as strata on groups.stratum_id = strata.stratum_id
            where not strata.is_internal
        )
    )
{%- endmacro %}

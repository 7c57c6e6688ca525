{#
  Groups in the age bands that all sides of a comparison share. `comparison` and `counterpart` are the SQL of its kind, and of
  the id of the other side or of the set: see int_rebandings. Most groups have those bands already, and stay as they are.
  The others get a negative group_id, and keep their original_id.
#}
{% macro in_shared_bands(source, comparison, counterpart=none) %}
    select own.* replace (
        coalesce(shared.rebanded_id, own.group_id) as group_id,
        coalesce(shared.rebanded_id, own.whole_span_id) as whole_span_id,
        coalesce(shared.layout_id, own.layout_id) as layout_id,
        coalesce(shared.cells, own.cells) as cells,
        coalesce(len(shared.cells), own.bands) as bands,
        case when len(shared.cells) = 1 then say.no_common_bands() else own.age_problem end as age_problem)
    from {{ source }} as own
    left join {{ fact('rebandings') }} as shared
        on shared.comparison = {{ comparison }} and own.original_id = shared.group_id
        {%- if counterpart %} and shared.counterpart_id = {{ counterpart }}{% endif %}
{% endmacro %}

{# A group in the bands that it shares with the group whose stratum and block are in the columns `other` and `other_block`. #}
{% macro beside(source, other, other_block='block_id') %}
    {{ in_shared_bands(source, "'pair'", 'formula.group_id(own.' ~ other_block ~ ', own.' ~ other ~ ')') }}
{% endmacro %}

{# Each group once for each of its references. With `condition` on `links`, those of fact_references that meet it. #}
{% macro with_references(source, condition='links.is_reference') %}
    select own.*, own.stratum_id as own_stratum_id, links.dimension, links.reference, links.reference_stratum_id, links.is_nested
    from {{ source }} as own
    inner join {{ fact('references') }} as links on own.stratum_id = links.stratum_id
    where {{ condition }}
{% endmacro %}

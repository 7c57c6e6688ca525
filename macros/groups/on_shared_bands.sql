{#
  `pairs`, which has group_id and the column `other`, with the ids under which the two are measured in the bands that
  they share: `own_id` and `their_id`. Most pairs have the same bands, and keep their ids.
#}
{% macro on_shared_bands(pairs, other='reference_id') %}
    select
        pairs.*,
        coalesce(own.rebanded_id, pairs.group_id) as own_id,
        coalesce(theirs.rebanded_id, pairs.{{ other }}) as their_id
    from {{ pairs }} as pairs
    left join {{ ref('int_rebandings') }} as own
        on own.comparison = 'pair' and pairs.group_id = own.group_id and pairs.{{ other }} = own.counterpart_id
    left join {{ ref('int_rebandings') }} as theirs
        on theirs.comparison = 'pair' and pairs.{{ other }} = theirs.group_id and pairs.group_id = theirs.counterpart_id
{% endmacro %}

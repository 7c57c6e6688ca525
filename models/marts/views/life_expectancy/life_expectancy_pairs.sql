-- Each finest group's life expectancy against every other's in its area, and against everyone's there.
{% set pair = labels() ~ ', block_id, root_stratum_id, own_stratum_id, other_stratum_id, is_nested' %}
with

strata as not materialized (select * from {{ fact('strata') }}),

pairs as (
    select
        own.*,
        own.stratum_id as own_stratum_id,
        others.stratum_id as other_stratum_id,
        others.depth = 0 as is_nested
    from {{ all_groups(
        "blocks.cause = 'All' and list_contains(blocks.analyses, 'pairs') and strata.is_finest and not strata.is_unknown",
        'strata.root_stratum_id'
    ) }} as own
    inner join strata as others on own.root_stratum_id = others.root_stratum_id and own.stratum_id != others.stratum_id
    where (others.is_finest or others.depth = 0) and not others.is_unknown and not others.is_internal
),

own_side as (
    select
        {{ pair }},
        other_stratum_id as stratum_id,
        struct_pack(group_id, life, life_table, caveat) as own
    from ({{ life_to_compare('pairs', 'other_stratum_id') }})
),

both_sides as (
    select
        {{ pair }},
        own.life as own_life,
        life as other_life,
        own.caveat,
        least(own.group_id, group_id) as least_id,
        list_filter(formula.side_by_side(own.life_table, life_table), lambda p: p.theirs.age_from is not null) as bands
    from ({{ life_to_compare('own_side', 'own_stratum_id') }})
),

correlated as (
    select
        * exclude (bands),
        -- Dying in the same band is a tie, and so is outliving the last one.
        list_sum([p.theirs.survivors * p.theirs.qx * p.own.survivors * (1 - p.own.qx / 2) for p in bands])
        + bands[-1].theirs.survivors * (1 - bands[-1].theirs.qx) * bands[-1].own.survivors * (1 - bands[-1].own.qx) / 2
            as outsurvival,
        case when is_nested then formula.expectancy_correlation(bands) else 0 end as r
    from both_sides
    where len(bands) > 0
),

compared as (
    select
        * exclude (own_life, other_life),
        own_life.estimate - other_life.estimate as difference,
        formula.difference_lower(own_life, other_life, r) as ci_lower,
        formula.difference_upper(own_life, other_life, r) as ci_upper,
        formula.normal_tails(difference / nullif(formula.joint_margin(own_life.se, other_life.se, r), 0)) as p_value,
        own_life.reliable and other_life.reliable as reliable,
        say.also(say.compared(own_life, other_life), say.shared_bands(least_id)) as remark
    from correlated
),

-- Benjamini and Hochberg (1995), over the pairs of one area and period. Two finest groups are listed both ways round.
scaled as (
    select
        *,
        p_value * sum(tests) over family / sum(tests) over (family order by p_value) as scaled_p
    from (select
        *,
        case when p_value is null then null when is_nested then 1 else 0.5 end as tests
    from compared)
    window family as (partition by {{ labels_of_place() }}, root_stratum_id)
),

adjusted as (
    select
        *,
        min(scaled_p) over (partition by {{ labels_of_place() }}, root_stratum_id order by p_value desc) as least_p
    from scaled
),

others as (
    select
        stratum_id as other_stratum_id,
        {% for dimension in social_dimensions() -%}
            {{ label(dimension) }} as {{ identifier('other_' ~ dimension) }},
        {% endfor -%}
        say.group_name(social_labels) as other_group
    from strata
)

select
    {{ shown_labels() }},
    others.other_group,
    {% for dimension in social_dimensions() -%}
        {{ label(dimension) if dimension == 'age_group' else 'others.' ~ identifier('other_' ~ dimension) }}
            as {{ identifier('other_' ~ dimension) }},
    {% endfor -%}
    difference,
    ci_lower,
    ci_upper,
    p_value,
    case when difference is not null then outsurvival end as outsurvival,
    say.words(remark, caveat) as note,
    say.codes(remark, caveat) as note_codes,
    case when p_value is not null then least(1, least_p) end as q_value,
    reliable
from adjusted
inner join others on adjusted.other_stratum_id = others.other_stratum_id

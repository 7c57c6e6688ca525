-- Each finest group's life expectancy against every other's in its area, and against everyone's there.
with

labels as (select * from {{ ref('int_group_labels') }}),

strata as (select * from {{ ref('int_strata') }}),

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'pairs' and runs),

groups as (
    select * from {{ ref('int_groups') }}
    semi join analyses using (dataset_id)
    where cause = 'All' and not is_unknown and (is_finest or depth = 0)
),

life_expectancy as (select * from {{ ref('int_life_expectancy') }} where is_whole),

all_pairs as (
    select
        groups.group_id,
        others.group_id as other_id,
        groups.root_id,
        others.depth = 0 as is_nested
    from groups
    inner join groups as others on groups.root_id = others.root_id and groups.group_id != others.group_id
    where groups.is_finest
),

banded as ({{ on_shared_bands('all_pairs', 'other_id') }}),

life_tables as (
    select * from {{ ref('int_life_tables') }}
    where scenario = 'mid' and group_id in (select unnest([banded.own_id, banded.their_id]) from banded)
),

pairs as (
    select
        banded.*,
        -- Dying in the same band is a tie, and so is outliving the last one.
        sum(theirs.survivors * theirs.qx * own.survivors * (1 - own.qx / 2))
        + arg_max(theirs.survivors * (1 - theirs.qx) * own.survivors * (1 - own.qx), own.age_from) / 2 as outsurvival,
        formula.expectancy_correlation(own.per_death, own.deaths, theirs.per_death, theirs.deaths) as overlap
    from banded
    inner join life_tables as own on banded.own_id = own.group_id
    inner join life_tables as theirs on banded.their_id = theirs.group_id and own.age_from = theirs.age_from
    group by all
),

compared as (
    select
        pairs.*,
        if(pairs.is_nested, pairs.overlap, 0) as r,
        own.estimate - other.estimate as difference,
        formula.difference_lower(own, other, r) as ci_lower,
        formula.difference_upper(own, other, r) as ci_upper,
        normal_p_value(difference / nullif(formula.joint_margin(own.se, other.se, r), 0)) as p_value,
        own.reliable and other.reliable as reliable,
        say.also(say.compared(own, other), say.shared_bands(least(pairs.own_id, pairs.their_id))) as note
    from pairs
    inner join life_expectancy as own on pairs.own_id = own.group_id
    inner join life_expectancy as other on pairs.their_id = other.group_id
),

-- Benjamini and Hochberg (1995), over the pairs of one area and period. Two finest groups are listed both ways round.
ranked as (
    select
        *,
        case when p_value is not null then if(is_nested, 1, 0.5) end as tests,
        p_value * sum(tests) over family / sum(tests) over (family order by p_value) as scaled_p
    from compared
    window family as (partition by root_id)
)

select
    labels.* exclude (group_id),
    say.group_name(strata.social_labels) as other_group,
    {% for dimension in social_dimensions() -%}
        other_labels.{{ identifier(dimension) }} as {{ identifier('other_' ~ dimension) }},
    {% endfor -%}
    compared.difference,
    compared.ci_lower,
    compared.ci_upper,
    compared.p_value,
    case when compared.difference is not null then compared.outsurvival end as outsurvival,
    say.words(compared.note, groups.caveat) as note,
    say.codes(compared.note, groups.caveat) as note_codes,
    case
        when compared.p_value is not null
            then least(1, min(compared.scaled_p) over (partition by compared.root_id order by compared.p_value desc))
    end as q_value,
    compared.reliable
from ranked as compared
inner join groups on compared.group_id = groups.group_id
inner join groups as others on compared.other_id = others.group_id
inner join strata on others.stratum_id = strata.stratum_id
inner join labels on compared.group_id = labels.group_id
inner join labels as other_labels on compared.other_id = other_labels.group_id

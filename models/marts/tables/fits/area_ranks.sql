-- Each area's place among its siblings, and whether it differs from their parent.
with

labels as (select * from {{ group_labels() }}),

figures as (select * from {{ ref('int_area_figures') }}),

counts as (
    select
        *,
        [
            formula.poisson_limits(deaths_min / death_weight, deaths_max / death_weight, level)
            for level in [confidence, 0.998]
        ] as limits
    from {{ ref('int_area_counts') }}
),

groups as (select * from {{ ref('int_groups') }}),

ranks as (select * from formula.ranks_of(figures)),

compared as (
    select
        figures.*,
        counts.dimension,
        counts.parent,
        -- Observed over expected deaths judge a death rate. Other figures are judged by their own limits.
        figures.measure = if(counts.is_by_age, 'adjusted_rate', 'crude_rate') and counts.problem is null as has_ratio,
        case when has_ratio then (counts.expected_min + counts.expected_max) / 2 end as middle,
        case when formula.is_firm(middle, counts.expected_min, counts.expected_max, sqrt(middle)) then middle end
            as expected,
        case
            when formula.is_firm(counts.deaths_min, counts.deaths_min, counts.deaths_max, sqrt(counts.deaths_min))
                then (counts.deaths_min + counts.deaths_max) / 2 / nullif(expected, 0)
        end as smr,
        {% for name, level in [('verdict', 'counts.confidence'), ('strict_verdict', '0.998')] -%}
            case
                when has_ratio
                    then formula.side_of(
                        counts.limits[{{ loop.index }}][1]
                        * counts.death_weight,
                        counts.limits[{{ loop.index }}][2]
                        * counts.death_weight,
                        counts.expected_min, counts.expected_max
                    )
                else formula.side_of(
                    figures.value_min
                    - (figures.value_min - figures.ci_lower) * formula.wider(counts.confidence, {{ level }}),
                    figures.value_max
                    + (figures.ci_upper - figures.value_max) * formula.wider(counts.confidence, {{ level }}),
                    figures.parent_min, figures.parent_max
                )
            end as {{ name }},
        {% endfor -%}
        formula.side_of(figures.value_min, figures.value_max, figures.parent_min, figures.parent_max) as side
    from figures
    inner join counts on figures.group_id = counts.group_id
),

described as (
    select
        compared.*,
        ranks.* exclude (row_key),
        say.all_of([
            compared.note,
            say.ranges_ranked(ranks.ranges),
            if(compared.side is null and ranks.areas is not null, say.note(
                'no_parent_rate', 'The whole that it is part of has no such figure.'
            ), null),
            groups.caveat
        ]) as remark
    from compared
    inner join groups on compared.group_id = groups.group_id
    left join ranks on compared.row_key = ranks.row_key
)

select
    labels.* exclude (group_id),
    described.measure,
    described.standard,
    described.dimension,
    described.parent,
    described.value,
    described.ci_lower,
    described.ci_upper,
    described.value_min,
    described.value_max,
    described.parent_value,
    described.rank,
    described.rank_lower,
    described.rank_upper,
    described.areas,
    formula.unless_contrary(described.verdict, described.side) as against_parent,
    formula.unless_contrary(described.strict_verdict, described.side) as against_parent_998,
    described.expected,
    described.smr,
    described.remark.words as note,
    described.remark.codes as note_codes,
    described.reliable
from described
inner join labels on described.group_id = labels.group_id

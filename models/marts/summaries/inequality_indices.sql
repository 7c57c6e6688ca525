-- Summaries of inequality across all the levels of a dimension, with normal limits.
with

labels as (select * from {{ ref('int_group_labels') }}),

groups as (select * from {{ ref('int_groups') }}),

indices as (select * from {{ ref('int_indices') }} where is_ordered or statistic not in ('sii', 'rii')),

margins as (
    select
        indices.*,
        case when indices.is_complete then indices.estimate end as value,
        indices.z * indices.se as margin,
        case
            when not indices.is_complete
                then say.note(
                    concat_ws(' ', 'level_missing', indices.problem.codes),
                    'An index needs every level. ' || coalesce(indices.problem.words, 'A level is missing.')
                )
            when value is null
                then say.note('not_above_zero', 'The rates, or the fitted rate at one end, are not above zero.')
            when margin is not null and not indices.reliable
                then say.also(say.doubtful('the index', 'a level has too few deaths'), groups.caveat)
            -- No test on the data tells when these four can be trusted: those that chance made large would pass it.
            when indices.statistic not in ('sii', 'rii') and margin is not null
                then say.also(say.doubtful('the index', 'it cannot go below zero, and chance raises it'), groups.caveat)
            else groups.caveat
        end as note
    from indices
    inner join groups on indices.member_id = groups.group_id
)

select
    labels.* exclude (group_id),
    margins.dimension,
    margins.measure,
    nullif(margins.standard, '') as standard,
    margins.statistic,
    margins.value,
    -- The RII's error is that of its logarithm. Only the SII can be negative.
    case
        when margins.statistic = 'rii' then margins.value * exp(-margins.margin)
        when margins.statistic != 'sii' and margins.value < margins.margin then 0
        else margins.value - margins.margin
    end as ci_lower,
    case
        when margins.statistic != 'rii' then margins.value + margins.margin
        when margins.margin < 700 then margins.value * exp(margins.margin)
    end as ci_upper,
    case when margins.statistic = 'paf' and margins.is_complete then margins.best_level end as reference,
    margins.note.words as note,
    margins.note.codes as note_codes,
    margins.reliable and margins.is_complete as reliable
from margins
inner join labels on margins.total_id = labels.group_id

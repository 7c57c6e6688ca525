-- Each group's ratio and difference to its reference, and whether adjusting for age reverses the comparison.
with

labels as (select * from {{ ref('int_group_labels') }}),

groups as (select * from {{ ref('int_groups') }}),

disparities as not materialized (
    select
        *,
        formula.side_of_one(ratio, ratio_min, ratio_max) as side
    from {{ ref('int_disparities') }}
),

crude as (select * from disparities where measure = 'crude_rate')

select
    labels.* exclude (group_id),
    disparities.* exclude (group_id, reference_id, log_variance, note, side, reliable)
    replace (nullif(disparities.standard, '') as standard),
    crude.side * disparities.side = -1 and (disparities.ci_lower > 1 or disparities.ci_upper < 1) as reversed,
    say.words(disparities.note, groups.caveat) as note,
    say.codes(disparities.note, groups.caveat) as note_codes,
    disparities.reliable
from disparities
inner join crude on disparities.group_id = crude.group_id and disparities.dimension = crude.dimension
inner join groups on disparities.group_id = groups.group_id
inner join labels on disparities.group_id = labels.group_id

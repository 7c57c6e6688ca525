-- Modelled life expectancy: each area's own level of death rates, with the age pattern of its parent.
with

labels as (select * from {{ group_labels() }}),

lives as (select * from {{ ref('int_smoothed_lives') }})

select
    labels.* exclude (group_id),
    lives.age_from,
    lives.age_to,
    lives.dimension,
    lives.parent,
    lives.years,
    lives.ci_lower,
    lives.ci_upper,
    say.words(lives.note, lives.caveat) as note,
    say.codes(lives.note, lives.caveat) as note_codes,
    lives.reliable
from lives
inner join labels on lives.group_id = labels.group_id

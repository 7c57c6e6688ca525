-- Life expectancy over the data's whole span of ages, and from 65.
with

groups as ({{ with_cells(all_groups("blocks.cause = 'All'")) }}),

spans as (
    select
        {{ labels() }},
        age_to,
        caveat,
        unnest([age_from, 65]) as age_from,
        unnest([life, life_from_65]) as span
    from ({{ with_life_expectancy('groups') }})
)

select
    {{ shown_labels() }},
    age_from,
    formula.closed_end(age_to) as age_to,
    span.estimate as years,
    span.ci_lower,
    span.ci_upper,
    span.low as years_min,
    span.high as years_max,
    span.se,
    say.words(span.note, caveat) as note,
    say.codes(span.note, caveat) as note_codes,
    span.reliable
from spans
where span is not null

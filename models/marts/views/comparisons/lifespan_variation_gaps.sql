-- Each group's lifespan variation less its reference's.
with

pairs as ({{ with_references(all_groups("blocks.cause = 'All' and blocks.age_group is null")) }}),

gaps as ({{ lifespan_gaps('pairs') }})

select
    {{ shown_labels() }},
    gaps.dimension,
    gaps.statistic,
    gaps.reference,
    gaps.difference,
    gaps.ci_lower,
    gaps.ci_upper,
    gaps.difference_min,
    gaps.difference_max,
    (gaps.note).words as note,
    (gaps.note).codes as note_codes,
    gaps.reliable
from gaps

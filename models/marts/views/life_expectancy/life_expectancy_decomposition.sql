-- Each age's and cause's part of the difference between a group's life expectancy and its reference's.
with

groups as ({{ with_references(all_groups(
    "blocks.cause = 'All' and list_contains(blocks.analyses, 'decomposition') and " ~ is_long_enough_to_decompose()
), 'true') }}),

-- A total holds all the deaths of its parts.
pairs as (
    select
        *,
        block_id as reference_block_id,
        case when is_nested is false then 0 else 1 end as shared_part
    from groups
),

parts as ({{ decomposition('pairs', 'dimension, reference') }})

select
    {{ shown_labels({'cause': 'parts.cause'}) }},
    parts.dimension,
    parts.reference,
    parts.age_from,
    formula.closed_end(parts.age_to) as age_to,
    parts.part.years,
    say.words(parts.note, parts.caveat) as note,
    say.codes(parts.note, parts.caveat) as note_codes,
    parts.reliable,
    parts.part.ci_lower,
    parts.part.ci_upper,
    parts.total.years as cause_years,
    parts.total.ci_lower as cause_years_ci_lower,
    parts.total.ci_upper as cause_years_ci_upper
from parts

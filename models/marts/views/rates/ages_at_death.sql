-- The mean and the median age of each group's deaths.
with

listed as ({{ with_exact_ages(all_groups(), labels() ~ ', block_id, stratum_id') }}),

groups as ({{ with_cells('listed', may_spread='false') }}),

noted as (
    select
        *,
        say.all_of([mean_age.note, nullif(median_age.note, mean_age.note), aged_note]) as remark
    from ({{ with_ages_at_death('groups') }})
)

select
    {{ shown_labels() }},
    {{ figure_columns('mean_age', 'mean') }},
    {{ figure_columns('median_age', 'median') }},
    say.words(remark, caveat) as note,
    say.codes(remark, caveat) as note_codes,
    coalesce(mean_age.reliable, median_age.reliable) as reliable
from noted

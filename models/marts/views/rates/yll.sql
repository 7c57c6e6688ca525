-- Years of life lost against a standard life table: as a count, a rate and an adjusted rate.
with

groups as ({{ with_cells(all_groups()) }}),

weighted as ({{ with_weights('groups') }}),

years_lost as (select
    *,
    say.years_lost(yll, adjusted_yll) as remark
from ({{ with_yll('weighted') }}))

select
    {{ shown_labels() }},
    standard,
    age_from,
    formula.closed_end(age_to) as age_to,
    {{ years_lost_columns('yll') }},
    say.words(remark, caveat) as note,
    say.codes(remark, caveat) as note_codes,
    coalesce(adjusted_yll.reliable and yll.reliable, yll.reliable) as reliable
from years_lost

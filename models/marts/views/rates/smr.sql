-- Indirect adjustment: each group's SMR, and that times the reference's crude rate.
with

groups as ({{ with_cells(all_groups()) }}),

ratios as (
    select
        *,
        say.also(smr.note, case
            when smr.low is not null and expected.reference_rate is null
                then say.note('no_reference_population', 'An indirect rate needs the reference''s population by age.')
        end) as remark,
        smr as ratio,
        expected.reference_rate
    from ({{ with_smr('groups') }})
)

select
    {{ shown_labels() }},
    formula.exactly(deaths_min, deaths_max) as observed,
    expected.deaths as expected,
    ratio.estimate as smr,
    ratio.ci_lower,
    ratio.ci_upper,
    ratio.low as smr_min,
    ratio.high as smr_max,
    ratio.estimate * reference_rate as rate,
    ratio.ci_lower * reference_rate as rate_ci_lower,
    ratio.ci_upper * reference_rate as rate_ci_upper,
    ratio.low * reference_rate as rate_min,
    ratio.high * reference_rate as rate_max,
    ratio.reliable,
    say.words(remark, caveat) as note,
    say.codes(remark, caveat) as note_codes
from ratios

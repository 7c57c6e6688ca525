-- The earlier periods that each period is compared with: the one before it, and the one that `reference` names.
-- Both have its length and its place in the year, so that the seasons do not pass for a change.
with

periods as (
    select
        *,
        ends_on - starts_on + 1 as days
    from {{ ref('int_periods') }}
    where starts_on is not null and ends_on is not null
),

datasets as (select * from {{ ref('stg_datasets') }}),

coding_breaks as (select * from {{ ref('coding_breaks') }}),

-- Weeks, and years of whole weeks, start up to three days from where they did in another year.
candidates as (
    select
        own.dataset,
        own.dataset_id,
        own.period,
        earlier.period as reference_period,
        own.starts_on,
        own.ends_on,
        earlier.starts_on as reference_starts_on,
        earlier.ends_on as reference_ends_on,
        own.is_partial or earlier.is_partial as is_partial,
        -- A leap day is 4% of February.
        abs(own.days / earlier.days - 1) < 0.02 as has_like_days,
        own.has_person_years = earlier.has_person_years as has_like_rates,
        greatest(0, earlier.ends_on - own.starts_on + 1) / own.days as shared_time,
        round((own.starts_on - earlier.starts_on) / 365.25) as years_apart,
        abs(own.starts_on - cast(earlier.starts_on + to_years(cast(years_apart as integer)) as date)) as days_off,
        -- A part of a year is compared with the same part of the year that is named.
        earlier.period = datasets.reference_period
        or (
            own.days <= 371 and not own.is_calendar_years
            and cast(year(earlier.ends_on - 3) as varchar) = datasets.reference_period
        ) as is_named
    from periods as own
    inner join periods as earlier on own.dataset_id = earlier.dataset_id and own.starts_on > earlier.starts_on
    inner join datasets on own.dataset_id = datasets.dataset_id
    where
        years_apart >= 1
        and case
            when own.is_calendar_years and earlier.is_calendar_years
                then own.last_year - own.first_year = earlier.last_year - earlier.first_year
            when own.days > 360 then abs(own.days - earlier.days) <= 7 and days_off <= 7
            else abs(own.days - earlier.days) <= 1 and days_off <= 3
        end
),

-- The period before is the latest that shares no time with it. Where all do, it is the one that shares least.
chosen as (
    select
        *,
        row_number() over (
            partition by dataset_id, period
            order by shared_time asc, years_apart asc, is_partial asc, days_off asc, reference_period asc
        ) = 1 as is_previous
    from candidates
    qualify is_previous or row_number() over (
        partition by dataset_id, period, is_named order by is_partial, days_off, reference_period
    ) = 1 and is_named
),

breaks as (
    select
        chosen.dataset_id,
        chosen.period,
        chosen.reference_period,
        string_agg(breaks.words, ' ' order by breaks.words) filter (where breaks.dimension = 'cause') as of_causes,
        string_agg(breaks.words, ' ' order by breaks.words) filter (where breaks.dimension != 'cause') as of_races
    from chosen
    inner join coding_breaks as breaks
        on breaks.first_after <= year(chosen.ends_on) and breaks.last_before >= year(chosen.reference_starts_on)
    group by all
)

select
    chosen.* exclude (years_apart, days_off, is_named),
    say.note('coding_break', breaks.of_causes) as cause_break,
    say.note('coding_break', breaks.of_races) as race_ethnicity_break
from chosen
left join breaks using (dataset_id, period, reference_period)

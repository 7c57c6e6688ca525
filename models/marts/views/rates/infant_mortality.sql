-- Deaths under a year, under 28 days and between the two, per 1,000 live births of the same period.
with

births as not materialized (select * from {{ fact('births') }}),

deaths as not materialized (select * from {{ fact('infant_deaths') }}),

-- Records count every infant, and so do tables that leave out zeros, if they have infants apart at all.
causes as (
    select distinct
        dataset_id,
        cause
    from {{ fact('blocks') }}
    where block_id in (select deaths.block_id from deaths)
),

wanted as (
    select * from {{ all_groups(
        'blocks.age_group is null and blocks.age_from = 0',
        "blocks.is_partial, blocks.births_block_id, blocks.absent_is_zero as lists_no_zeros,"
        ~ " nullif(strata.death_weights[1], 1) as race_ratio"
    ) }}
    where stratum_id in (select births.stratum_id from births)
),

groups as ({{ with_cells('wanted') }}),

counts as (
    select
        {{ labels() }},
        groups.confidence,
        groups.reliability,
        groups.has_counts,
        groups.is_unknown,
        groups.is_cause_in_doubt,
        groups.provisional_note,
        groups.is_partial,
        groups.race_ratio,
        groups.lists_no_zeros,
        measures.measure,
        births.births,
        causes.cause is not null and groups.lists_no_zeros and deaths.block_id is null as is_zero,
        case when is_zero then 0 else deaths.deaths_min end as deaths_min,
        case when is_zero then 0 else deaths.deaths_max end as deaths_max
    from groups
    cross join (select unnest(['infant', 'neonatal', 'postneonatal']) as measure) as measures
    left join causes on groups.dataset_id = causes.dataset_id and groups.cause = causes.cause
    left join births on groups.births_block_id = births.block_id and groups.stratum_id = births.stratum_id
    left join deaths
        on
            groups.block_id = deaths.block_id and groups.stratum_id = deaths.stratum_id
            and measures.measure = deaths.measure
    where groups.cause = 'All' or causes.cause is not null
),

described as (
    select
        *,
        1000 * coalesce(race_ratio, 1) / nullif(births, 0) as w,
        formula.weighted_count(deaths_min, deaths_max, w, w, 1, 1) as total,
        case
            when is_unknown then say.note('unknown_group', 'An Unknown group has no rate. It counts in the total.')
            when is_partial then say.partial_births()
            when deaths_min is null then say.note('no_death_count', 'The deaths under one year are not given apart.')
            when w is null then say.no_births()
            when measure != 'infant' and deaths_min = 0 and deaths_max >= case when lists_no_zeros then 1 else 10 end
                then say.note('no_days', 'The age of infants is not known in days. A list with dates of birth has it.')
        end as problem
    from counts
),

rates as (
    select
        *,
        say.also(provisional_note, say.note(
            'corrected', 'The rate is of the deaths times ' || round(race_ratio, 3) || ', for misclassified race.'
        )) as caveat
    from ({{ with_estimate('described', 'infant') }})
)

select
    {{ shown_labels() }},
    measure,
    formula.exactly(deaths_min, deaths_max) as deaths,
    deaths_min,
    deaths_max,
    births,
    infant.estimate as rate,
    infant.ci_lower,
    infant.ci_upper,
    infant.low as rate_min,
    infant.high as rate_max,
    infant.reliable,
    say.words(infant.note, caveat) as note,
    say.codes(infant.note, caveat) as note_codes
from rates

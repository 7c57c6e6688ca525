-- The standardised mortality ratio: a group's deaths over those it would have had at the reference's rates by age.
with

groups as (select * from {{ ref('int_groups') }}),

cells as (select * from {{ ref('int_measured_cells') }}),

reference_rates as (select * from {{ ref('int_reference_rates') }}),

given as (select distinct dataset_id from {{ ref('stg_schedules') }} where kind = 'reference_rate'),

-- The user's reference rates are fitted to the group's own bands.
with_references as (
    select
        group_id,
        whole_sex_id,
        if(dataset_id in (select given.dataset_id from given), group_id, whole_sex_id) as reference_id
    from groups
),

pairs as ({{ on_shared_bands('with_references') }}),

expected as (
    select
        pairs.group_id,
        count(*) as bands,
        sum(cells.population * reference_rates.low) as low,
        sum(cells.population * reference_rates.high) as high,
        sum(cells.population_variance * pow(reference_rates.high, 2)) as variance,
        bool_or(reference_rates.low is null and cells.population > 0) as lacks_reference,
        max(reference_rates.crude_rate) as reference_rate,
        bool_or(reference_rates.is_by_sex) as is_by_sex
    from cells
    inner join pairs on cells.group_id = pairs.own_id
    left join reference_rates
        on
            pairs.whole_sex_id = reference_rates.whole_sex_id and cells.layout_id = reference_rates.layout_id
            and cells.age_from = reference_rates.age_from
    group by all
),

described as (
    select
        groups.group_id,
        groups.confidence,
        groups.reliability,
        groups.has_counts,
        formula.weighted_count(
            groups.deaths_min, groups.deaths_max, 1 / nullif(expected.high, 0), 1 / nullif(expected.low, 0),
            groups.death_weight,
            formula.dispersion(groups.death_weight, groups.deaths_max, expected.high, expected.variance)
        ) as total,
        coalesce(groups.count_problem, say.no_population_at(groups.no_population_at), case
            when groups.bands = 1 then say.note('no_population_ages', 'The population is not given by age.')
            when expected.bands = 1 then say.no_common_bands()
            when expected.lacks_reference
                then say.note(
                    'no_reference_rate',
                    'No reference rate for some band: the dataset''s total has none, or --reference-rates do not fit.'
                )
            when expected.low = 0 then say.none_expected()
        end) as problem,
        groups.no_population_at is null and expected.bands > 1 and not expected.lacks_reference and groups.has_counts
            as has_expected,
        case when has_expected then (expected.low + expected.high) / 2 end as expected,
        expected.reference_rate,
        expected.is_by_sex
    from groups
    inner join expected on groups.group_id = expected.group_id
),

ratios as ({{ estimates('described') }})

select * exclude (confidence, has_expected, middle, variance_low, variance_high) from ratios

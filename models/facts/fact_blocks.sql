-- Each period, cause and age group, with the settings and the notes that all its groups share.
with

blocks as (select * from {{ ref('int_blocks') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

doubts as (select * from {{ ref('int_doubtful_blocks') }}),

trend_periods as (select * from {{ ref('int_trend_periods') }}),

official as (select distinct dataset_id from {{ ref('stg_schedules') }} where kind = 'official_rate'),

-- With these warnings, a cause's range is of deaths that may or may not be of it.
causes_in_doubt as (
    select distinct dataset from ({{ input_table('issues') }})
    where code in ('no_code', 'heaped_under_r99', 'nature_of_injury', 'split_categories', 'cause_limits')
),

limited_causes as (
    select
        dataset,
        cause,
        cast(definition ->> '$.ages[0]' as integer) as age_from,
        coalesce(cast(definition ->> '$.ages[1]' as integer), formula.open_age()) as age_to
    from {{ ref('stg_causes') }}
    where (definition ->> '$.ages[0]') is not null
),

odd_levels as (
    select * from {{ ref('int_mortality_levels') }} inner join {{ ref('implausible_findings') }} using (finding)
),

analyses as (
    select
        dataset_id,
        list(analysis) as analyses
    from {{ ref('int_analyses') }}
    where runs
    group by dataset_id
)

select
    datasets.dataset,
    blocks.dataset_id,
    blocks.block_id,
    blocks.whole_block_id,
    blocks.all_causes_block_id,
    blocks.births_block_id,
    blocks.all_periods_block_id,
    blocks.period,
    blocks.cause,
    blocks.age_group,
    dense_rank() over (partition by blocks.dataset_id order by blocks.age_group nulls first) - 1 as age_group_position,
    blocks.age_from,
    blocks.age_to,
    blocks.starts_on,
    blocks.ends_on,
    blocks.is_partial,
    blocks.is_from_months,
    -- A period with no dates may hold any day.
    coalesce(coalesce(blocks.ends_on, date '9999-01-01') >= datasets.provisional_from, false) as is_filling,
    coalesce(coalesce(blocks.ends_on, date '9999-01-01') >= datasets.pending_from, false)
    and blocks.cause != 'All' as has_pending_causes,
    is_filling or has_pending_causes as is_provisional,
    blocks.has_person_years,
    blocks.population_scale,
    blocks.years_per_person,
    blocks.absent_is_zero,
    blocks.is_exclusive,
    blocks.overlaps_rivals,
    if(blocks.is_rankable, blocks.ranked_in, []) as ranked_in,
    bool_or(blocks.is_rankable) over (partition by blocks.all_causes_block_id) as has_ranked_causes,
    count(*) over (partition by blocks.all_causes_block_id) > 1 as has_causes,
    datasets.confidence,
    formula.z(datasets.confidence) as z,
    datasets.reliability,
    list_contains(datasets.confirmed, 'unknown_ages') as accepts_unknown_ages,
    datasets.unknown_ages = 'spread' as spreads_unknown_ages,
    blocks.cause = 'All' and official.dataset_id is not null as has_official_rates,
    coalesce(analyses.analyses, []) as analyses,
    list_contains(datasets.skip, 'decomposition') as skips_decomposition,
    count(trend_periods.period) over (partition by blocks.dataset_id) > 0 as has_trends,
    case
        when trend_periods.period is not null
            then struct_pack(
                x := trend_periods.year - 2000,
                trend_periods.first_year, trend_periods.last_year, trend_periods.rate_years,
                is_left_out := trend_periods.is_left_out or is_provisional,
                is_provisional := is_provisional and not trend_periods.is_left_out
            )
    end as place_in_trend,
    case
        when blocks.has_doubtful_population
            then say.note('population_in_doubt', 'The population may not fit these deaths, so there is no rate.')
        when doubts.block_id is not null then say.note('population_in_doubt', doubts.words)
        when blocks.has_no_rates
            then say.note('part_of_a_year', 'The deaths cover only a part of this period, so it has no rate.')
    end as population_problem,
    case
        when not blocks.has_person_years
            then say.note(
                'needs_person_years',
                'A life table needs person-years, and the deaths do not cover the population''s period.'
                || ' Use --annualise.'
            )
        when odd_levels.finding = 'one_cause'
            then say.note('one_unnamed_cause', 'A life table needs all causes. If these are, use --cause All.')
        when blocks.years < 1 and (blocks.is_from_months or blocks.years_per_person < 1) and not datasets.annualise
            then say.note('under_a_year', 'Deaths vary with the seasons, so a life table needs twelve months.')
    end as life_table_problem,
    struct_pack(
        implausible := if(odd_levels.withholds_rates, null, say.note(
            'implausible', odd_levels.observation || '. Most likely ' || odd_levels.likely_cause || '.'
        )),
        coverage := say.all_of([
            if(
                (blocks.age_from = 0 and blocks.age_to = formula.open_age()) or blocks.age_group is not null,
                null,
                say.note('some_ages', 'Ages ' || say.ages(blocks.age_from, blocks.age_to) || ' only.')
            ),
            if(blocks.has_person_years or blocks.has_no_rates, null, say.note(
                'not_per_year',
                'The deaths and the population cover different lengths of time:'
                || ' rates are for the period, not per year (see --annualise).'
            )),
            say.note(
                'cause_of_some_ages',
                'Only deaths at ages ' || case
                    when limited_causes.age_to = 1 then 'under 1'
                    else say.ages(limited_causes.age_from, limited_causes.age_to)
                end
                || ' count under this cause.'
            )
        ]),
        period := say.also(
            if(
                blocks.population_scale is null or (blocks.is_from_months and blocks.years = 1),
                null,
                say.note('annualised', if(blocks.is_from_months, 'Rates are per year.', 'Annualised.'))
            ),
            if(blocks.is_partial, say.note('partial_period', 'The period is incomplete.'), null)
        ),
        provisional := say.provisional(is_filling, has_pending_causes),
        one_sex := say.note(
            'one_sex_cause', 'A cause of one sex (' || blocks.only_sex || ') over the population of both.'
        ),
        is_cause_in_doubt := blocks.cause != 'All' and causes_in_doubt.dataset is not null
    ) as remarks
from blocks
inner join datasets on blocks.dataset_id = datasets.dataset_id
left join doubts on blocks.block_id = doubts.block_id
left join odd_levels on blocks.block_id = odd_levels.block_id
left join causes_in_doubt on datasets.dataset = causes_in_doubt.dataset
left join limited_causes on datasets.dataset = limited_causes.dataset and blocks.cause = limited_causes.cause
left join official on blocks.dataset_id = official.dataset_id
left join analyses on blocks.dataset_id = analyses.dataset_id
left join trend_periods on blocks.dataset_id = trend_periods.dataset_id and blocks.period = trend_periods.period

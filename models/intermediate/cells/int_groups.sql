-- Each group's totals, what stands in the way of its measures, and what to bear in mind about all of them.
with

totals as (select * from {{ ref('int_group_totals') }}),

blocks as (select * from {{ ref('int_blocks') }}),

strata as (select * from {{ ref('int_strata') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

official_datasets as (select distinct dataset_id from {{ ref('stg_schedules') }} where kind = 'official_rate'),

layouts as (
    select
        layout_id,
        list(distinct age_from order by age_from) as cuts
    from {{ ref('int_bands') }}
    group by layout_id
),

-- Wider bands move a figure that is weighted by age, so periods whose bands differ do not quite compare.
uneven_series as (
    select ids.series_id
    from {{ ref('int_group_ids') }} as ids
    inner join layouts on ids.layout_id = layouts.layout_id
    where len(layouts.cuts) > 1
    group by ids.series_id
    having min(layouts.cuts) != max(layouts.cuts)
),

odd_levels as (
    select * from {{ ref('int_mortality_levels') }} inner join {{ ref('implausible_findings') }} using (finding)
)

select
    totals.*,
    blocks.dataset_id,
    blocks.period,
    blocks.cause,
    blocks.has_person_years,
    blocks.has_no_rates or doubts.block_id is not null as has_no_rates,
    blocks.age_group is null as is_whole_span,
    strata.is_grouped,
    -- Where a cause's crossings are limited, so is what is computed for its areas.
    blocks.most_dimensions is not null and strata.is_of_an_area as is_detail,
    strata.sex,
    strata.is_unknown,
    strata.is_finest,
    strata.social_depth as depth,
    datasets.confidence,
    datasets.reliability,
    case
        when uneven_series.series_id is not null
            then say.note('bands_differ', 'The age bands differ between periods, which moves figures weighted by age.')
    end as series_caveat,
    case
        when strata.is_unknown
            then say.note('unknown_group', 'Deaths of an Unknown group have no population. They count in the total.')
        when blocks.has_doubtful_population
            then say.note('population_in_doubt', 'The population may not fit these deaths, so there is no rate.')
        when doubts.block_id is not null then say.note('population_in_doubt', doubts.words)
        when blocks.has_no_rates
            then say.note('part_of_a_year', 'The deaths cover only a part of this period, so it has no rate.')
        when totals.population_bands = 0 and totals.population is null
            -- A sum that lacks a part has neither.
            then coalesce(
                if(totals.deaths_min is null, say.no_deaths_at(totals.no_deaths_at), null), say.no_population()
            )
    end as population_problem,
    coalesce(population_problem, case
        when not totals.has_counts
            then say.note('needs_counts', 'This needs counts, and only rates were given. Add the population.')
        when totals.deaths_min is null then say.no_deaths_at(totals.no_deaths_at)
    end) as count_problem,
    case
        when
            (totals.bands = 1 and totals.age_to - totals.age_from > 10)
            or (totals.death_bands = 0 and totals.deaths_min is not null)
            then say.note(
                'no_ages', 'Deaths are not given by age. Add a file by age; with a population by age, see smr.'
            )
        -- As NCHS does, a few deaths of unknown age are left out of what is weighted by age.
        when
            totals.deaths_min - totals.banded_max >= greatest(10, 0.1 * totals.deaths_min)
            and not list_contains(datasets.confirmed, 'unknown_ages')
            then say.note('many_unaged', 'Over 10% of the deaths have no age, so this figure would be too low.')
    end as age_problem,
    case
        when not blocks.has_person_years
            then say.note(
                'needs_person_years',
                'A life table needs person-years, and the deaths do not cover the population''s period.'
                || ' Use --annualise.'
            )
        when odd_levels.finding = 'one_cause'
            then say.note('one_unnamed_cause', 'A life table needs all causes. If these are, use --cause All.')
    end as life_table_problem,
    say.all_of([
        if(odd_levels.withholds_rates, null, say.note(
            'implausible', odd_levels.observation || '. Most likely ' || odd_levels.likely_cause || '.'
        )),
        if(
            totals.has_counts, null,
            say.note('rates_only', 'Rates were given without a population, so there is no interval.')
        ),
        if(
            totals.is_all_ages or blocks.age_group is not null, null,
            say.note('some_ages', 'Ages ' || say.ages(totals.age_from, totals.age_to) || ' only.')
        ),
        if(blocks.has_person_years or blocks.has_no_rates, null, say.note(
            'not_per_year',
            'The deaths and the population cover different lengths of time:'
            || ' rates are for the period, not per year (see --annualise).'
        )),
        series_caveat,
        case
            when totals.is_official then say.note('official_rates', 'At the official life table''s rates.')
            when blocks.cause = 'All' and official_datasets.dataset_id is not null
                then say.note('raw_rates', 'At the raw rates: no official table is for this group.')
        end,
        if(blocks.population_scale is null, null, say.note('annualised', 'Annualised.')),
        if(blocks.is_partial, say.note('partial_period', 'The period is incomplete.'), null),
        if(strata.sex != 'All', null, say.note(
            'one_sex_cause', 'A cause of one sex (' || blocks.only_sex || ') over the population of both.'
        )),
        say.note('more_deaths_than_people', 'More deaths than people in the band from age ' || totals.overrun_at || '.')
    ]) as caveat
from totals
inner join blocks on totals.block_id = blocks.block_id
inner join strata on totals.stratum_id = strata.stratum_id
inner join datasets on blocks.dataset_id = datasets.dataset_id
left join uneven_series on totals.series_id = uneven_series.series_id
left join official_datasets on blocks.dataset_id = official_datasets.dataset_id
left join odd_levels on totals.block_id = odd_levels.block_id
left join {{ ref('int_doubtful_blocks') }} as doubts on totals.block_id = doubts.block_id

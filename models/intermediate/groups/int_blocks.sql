-- A block is a dataset, period, cause and any age group. Its groups share their ages, their bands and their input.
with

series as (select * from {{ ref('int_series') }}),

periods as (select * from {{ ref('int_periods') }}),

block_ids as (select * from {{ ref('int_block_ids') }}),

levels as (select * from {{ ref('int_levels') }} where dimension = 'cause'),

datasets as (select * from {{ ref('stg_datasets') }}),

declared as (select * from {{ ref('stg_causes') }}),

-- The months of a year repeat its deaths.
months as (select * from periods where is_from_months and kind = 'month'),

observed as (
    select
        dataset_id,
        cause,
        list(distinct period) as periods,
        sum(deaths_min) as deaths,
        min(min(age_from)) over (partition by dataset_id) as age_from,
        max(max(age_to)) over (partition by dataset_id) as age_to,
        sum(case when sex = 'Female' then deaths_max end) as female_deaths,
        sum(case when sex = 'Male' then deaths_max end) as male_deaths
    from series
    anti join months using (dataset_id, period)
    where has_deaths
    group by dataset_id, cause
),

causes as (
    select
        observed.dataset_id,
        observed.cause,
        observed.periods,
        levels.depth = 1 as is_exclusive,
        not levels.is_total and coalesce(declared.is_rankable, true) as is_rankable,
        string_split(coalesce(declared.ranked_in, ''), '|') as ranked_in,
        declared.overlaps_rivals,
        -- One of the ten rankable causes of its list that have the most deaths, or of only a few causes.
        count(*) over (partition by observed.dataset_id) <= 10
        or (coalesce(declared.is_rankable, true) and rank() over (
            partition by
                observed.dataset_id,
                not levels.is_total and coalesce(declared.is_rankable, true),
                split_part(declared.ranked_in, '|', 1)
            order by observed.deaths desc nulls last
        ) <= 10) as is_leading,
        -- The ages are the cause's, not one period's, so that a band lost in one year shows as missing.
        coalesce(datasets.age_from, declared.age_from, observed.age_from, 0) as age_from,
        coalesce(case
            when datasets.age_from is not null then datasets.age_to
            when declared.age_from is not null then declared.age_to
            else observed.age_to
        end, formula.open_age()) as age_to,
        case
            when levels.is_total then null
            when regexp_matches(observed.cause, '\b(prostat|testi[sc]|penis)', 'i') then 'Male'
            when regexp_matches(observed.cause, '\b(male|men|newborn|fetus|infant)\b', 'i') then null
            when regexp_matches(
                observed.cause, '\b(breast|cervix|cervical canc|uter|ovar|endometri|pregnan|maternal (d|m)|female)', 'i'
            ) then 'Female'
            when observed.female_deaths >= 50 and observed.male_deaths = 0 then 'Female'
            when observed.male_deaths >= 500 and observed.female_deaths = 0 then 'Male'
        end as only_sex
    from observed
    inner join datasets on observed.dataset_id = datasets.dataset_id
    inner join levels on observed.dataset_id = levels.dataset_id and observed.cause = levels.level
    left join declared on datasets.dataset = declared.dataset and observed.cause = declared.cause
),

sources as (
    select
        dataset_id,
        cause,
        map(list(period), list(block_id)) as deaths_of,
        map(list(period), list(all_causes_block_id)) as population_of
    from block_ids
    where age_group is null
    group by all
)

select
    periods.* exclude (death_periods, population_periods),
    causes.* exclude (dataset_id, periods, age_from, age_to),
    block_ids.age_group,
    coalesce(cast(regexp_extract(block_ids.age_group, '^\d+') as integer), causes.age_from) as age_from,
    case
        when block_ids.age_group is null then causes.age_to
        else coalesce(try_cast(split_part(block_ids.age_group, '-', 2) as integer) + 1, formula.open_age())
    end as age_to,
    datasets.open_age,
    block_ids.block_id,
    block_ids.all_causes_block_id,
    -- Where the data has no deaths from all causes, each cause holds the births itself.
    if(
        bool_or(causes.cause = 'All') over (partition by block_ids.all_causes_block_id),
        block_ids.all_causes_block_id, block_ids.block_id
    ) as births_block_id,
    block_ids.all_periods_block_id,
    block_ids.whole_block_id,
    list_transform(periods.death_periods, lambda p: sources.deaths_of[p]) as death_sources,
    list_transform(periods.population_periods, lambda p: sources.population_of[p]) as population_sources,
    datasets.absent_is_zero,
    datasets.age_from is not null or block_ids.age_group is not null as is_restricted
from periods
inner join datasets on periods.dataset_id = datasets.dataset_id
inner join causes on periods.dataset_id = causes.dataset_id
inner join sources on causes.dataset_id = sources.dataset_id and causes.cause = sources.cause
inner join block_ids
    on
        periods.dataset_id = block_ids.dataset_id and periods.period = block_ids.period
        and causes.cause = block_ids.cause
where datasets.absent_is_zero or list_has_any(causes.periods, periods.death_periods)

-- Each period's largest group against the fewest deaths that any country has, and the likely cause if it is odd.
with

blocks as (select * from {{ ref('int_blocks') }} where age_group is null and not is_from_months),

datasets as (select * from {{ ref('stg_datasets') }}),

peopled as (
    select distinct
        bands.block_id,
        people.stratum_id
    from (
        select distinct
            block_id,
            population_block_id
        from {{ ref('int_bands') }}
        where banding = 'shared'
    ) as bands
    inner join blocks on bands.block_id = blocks.block_id
    inner join {{ ref('int_population') }} as people on bands.population_block_id = people.block_id
    -- Where there are deaths from all causes, no other cause is needed.
    where blocks.cause = 'All' or blocks.all_causes_block_id not in (select whole.block_id from blocks as whole)
),

sizes as (
    select
        blocks.dataset_id,
        blocks.period,
        deaths.block_id,
        deaths.stratum_id,
        blocks.cause = 'All' as is_all_causes,
        count(peopled.block_id) > 0 as has_people,
        sum(deaths.deaths_max) as deaths
    from {{ ref('int_deaths') }} as deaths
    inner join blocks on deaths.block_id = blocks.block_id
    left join peopled on deaths.block_id = peopled.block_id and deaths.stratum_id = peopled.stratum_id
    where deaths.banding = 'shared' and (blocks.cause = 'All' or peopled.block_id is not null)
    group by blocks.dataset_id, blocks.period, deaths.block_id, deaths.stratum_id, blocks.cause
),

largest as (
    select distinct on (dataset_id, period)
        block_id,
        stratum_id
    from sizes
    where deaths is not null
    order by dataset_id asc, period asc, is_all_causes desc, has_people desc, deaths desc, stratum_id asc
),

bands as (
    select
        *,
        case when deaths_min is not null then population * formula.lowest_rate(age_from, age_to) end as least_expected
    from ({{ observed_bands('largest') }})
),

ratios as (
    select
        block_id,
        any_value(stratum_id) as stratum_id,
        count(*) > 1 as has_ages,
        bool_and(has_counts) as has_counts,
        sum(deaths_min) as deaths,
        sum(least_expected) as expected,
        sum(least_expected) filter (where age_from >= 75) as old_expected,
        sum(least_expected) filter (where age_to <= 25) as young_expected,
        sum(deaths_min) filter (where population > 0) / nullif(expected, 0) as low,
        sum(deaths_max) filter (where population > 0) / nullif(expected, 0) as high,
        sum(deaths_min) filter (where population > 0 and age_from >= 75) / nullif(old_expected, 0) as old_low,
        sum(deaths_max) filter (where population > 0 and age_from >= 75) / nullif(old_expected, 0) as old_high,
        sum(deaths_max) filter (where population > 0 and age_to <= 25) / nullif(young_expected, 0) as young_high,
        sum(deaths_min) filter (where age_from < 10) / sum(least_expected) filter (where age_from < 10) as child_low
    from bands
    group by block_id
),

judged as (
    select
        ratios.*,
        blocks.dataset_id,
        blocks.period,
        blocks.starts_on,
        round(blocks.years, 1) as years,
        datasets.default_cause is not null as is_named,
        datasets.baseline[1] != '' as expects_excess,
        not list_contains(datasets.confirmed, 'high_rates') as may_be_too_high,
        not list_contains(datasets.confirmed, 'low_rates') as may_be_too_low,
        blocks.has_person_years and not blocks.is_partial and ratios.high is not null as is_rate,
        is_rate and ratios.has_ages and blocks.cause = 'All' as is_by_age,
        is_by_age and (ratios.expected >= 30 or not ratios.has_counts)
        and (ratios.high < 0.5 or (ratios.old_high < 0.5 and ratios.old_expected >= 100)) is true as is_low,
        is_rate and (ratios.deaths >= 100 or not ratios.has_counts) and (
            ratios.low > 10
            or (least(ratios.low, ratios.old_low) > 4.5 and ratios.old_expected >= 30)
            -- A crude rate of over 3,000 in 100,000.
            or (ratios.low > 4 and not ratios.has_ages and blocks.age_from = 0 and blocks.age_to = formula.open_age())
        ) is true as is_high,
        blocks.cause = 'All' and lag(blocks.ends_on) over series + 1 = blocks.starts_on
        and ratios.stratum_id = lag(ratios.stratum_id) over series
        and not blocks.is_partial and not lag(blocks.is_partial) over series
        and least(ratios.deaths, lag(ratios.deaths) over series) > 0
        and greatest(ratios.deaths, lag(ratios.deaths) over series) >= 150 as follows,
        -- A short week has fewer deaths.
        if(blocks.has_person_years and ratios.high is not null, 1, lag(blocks.years) over series / blocks.years)
            as per_time,
        case when follows then per_time * coalesce(
            ratios.high / lag(ratios.low) over series, ratios.deaths / lag(ratios.deaths) over series
        ) end as change,
        case when follows then per_time * ratios.low / lag(ratios.high) over series end as least_change
    from ratios
    inner join blocks on ratios.block_id = blocks.block_id
    inner join datasets on blocks.dataset_id = datasets.dataset_id
    window series as (partition by blocks.dataset_id, round(blocks.years, 1) order by blocks.starts_on)
),

compared as (
    select
        *,
        -- Epidemics swing months and weeks, but seldom whole years. A file is cut at its start or its end.
        (years >= 1 or lead(block_id) over series is null) and change < 0.6
        and (lag(change) over series > 1.3) is not true as falls,
        years >= 1 and lag(block_id) over series is null and lead(least_change) over series > 1.8
        and (lead(change, 2) over series < 0.75) is not true and not expects_excess as starts_low,
        years >= 1 and least_change > 1.8 and not expects_excess and (lag(change) over series < 0.75) is not true
        and (lag(block_id, 2) over series is not null or (lead(change) over series >= 0.75) is not true) as doubles,
        -- One common cause, such as heart disease, can pass for all in old age. It cannot in youth.
        sum(expected) filter (where is_by_age) over own as all_expected,
        sum(young_expected) filter (where is_by_age) over own as all_young_expected,
        bool_and(has_counts) over own as are_counts,
        (
            (bool_or(is_low) over own and bool_and(is_low or not is_by_age or expected < 30) over own)
            or (
                sum(high * expected) filter (where is_by_age) over own < 0.62 * all_expected
                and (all_expected >= 100 or not are_counts)
            )
            or (
                sum(young_high * young_expected) filter (where is_by_age) over own < 0.3 * all_young_expected
                and (all_young_expected >= 20 or not are_counts)
            )
        ) is true as is_one_cause
    from judged
    window series as (partition by dataset_id, years order by starts_on), own as (partition by dataset_id)
),

findings as (
    select
        block_id,
        dataset_id,
        period,
        false as is_from_months,
        is_rate or change is not null as is_compared,
        case
            when is_one_cause then if(is_named, null, 'one_cause')
            when may_be_too_high and is_high and low > 300 then 'population_in_thousands'
            -- That band's own warning names the cause.
            when block_id in (select block_id from {{ ref('int_odd_bands') }}) then null
            when may_be_too_high and is_high and child_low > 4 * coalesce(old_low, low) and has_ages then 'historical'
            when may_be_too_high and is_high then 'several_years'
            when may_be_too_low and (is_low or falls or starts_low) then 'partial_year'
            when may_be_too_high and doubles then 'counted_twice'
        end as finding
    from compared
),

-- Months share the findings of the periods that they overlap.
shared as (
    select
        months.block_id,
        months.dataset_id,
        months.period,
        true as is_from_months,
        false as is_compared,
        min(findings.finding) as finding
    from findings
    inner join blocks on findings.block_id = blocks.block_id
    inner join {{ ref('int_blocks') }} as months
        on
            blocks.all_periods_block_id = months.all_periods_block_id
            and blocks.starts_on <= months.ends_on and blocks.ends_on >= months.starts_on
    where months.is_from_months and findings.finding is not null
    group by months.block_id, months.dataset_id, months.period
)

select * from findings
union all
select * from shared

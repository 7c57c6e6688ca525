-- Warnings about groups: each kind counted once, with an example.
{{ config(materialized='ephemeral') }}

with

-- Published rates alone have no counts to miss, and a period with no row has a warning of its own.
explained as (
    select dataset_id from {{ ref('stg_schedules') }}
    where kind = 'published_standard'
    union all
    select datasets.dataset_id
    from ({{ input_table('issues') }}) as issues
    inner join {{ ref('stg_datasets') }} as datasets on issues.dataset = datasets.dataset
    where issues.code = 'periods_without_rows'
),

groups as (
    select * from {{ ref('int_groups') }}
    where is_whole_span and not is_from_months
    qualify
        count(coalesce(deaths_min, banded_min, nullif(death_bands, 0))) over (partition by dataset_id, period) > 0
        or dataset_id not in (select dataset_id from explained)
),

blocks as (select * from {{ ref('int_blocks') }}),

strata as (select * from {{ ref('int_strata') }}),

-- Not all of their groups are checked.
sparse as (select distinct dataset_id from {{ ref('int_groups') }} where not can_be_fitted and not is_from_months),

lists as (
    select dataset_id from blocks
    group by dataset_id
    having count(distinct cause) filter (where only_sex is null and cause != 'All') > 0
),

cause_sums as (
    select
        groups.all_causes_id as group_id,
        sum(groups.deaths_min) as deaths
    from groups
    inner join blocks on groups.block_id = blocks.block_id
    where blocks.is_exclusive
    group by all
),

findings as (
    select
        groups.dataset_id,
        groups.group_id,
        unnest(list_filter([
            if(
                groups.no_deaths_at is not null and groups.age_problem is null,
                ('missing_band', groups.no_deaths_at), null
            ),
            if(
                groups.no_population_at is not null and coalesce(groups.population_problem, groups.age_problem) is null,
                ('missing_population_band', groups.no_population_at), null
            ),
            if(
                groups.population_problem is not null and not groups.is_unknown and not groups.has_no_rates,
                ('missing_population', null), null
            ),
            if(contains(groups.caveat.codes, 'raw_rates') and not groups.is_unknown, ('raw_rates', null), null),
            if(groups.overrun_at is not null, ('more_deaths_than_people', groups.overrun_at), null),
            if(groups.has_hidden or groups.deaths_min < groups.deaths_max, ('hidden_counts', null), null),
            if(
                groups.sex = 'All' and blocks.only_sex is not null and blocks.cause not ilike '%maternal deaths',
                ('one_sex_cause', null),
                null
            ),
            if(groups.deaths_max + 0.5 < 0.999 * groups.summed_min, ('total_below_parts', null), null),
            case
                when groups.age_problem.codes = 'many_unaged' then ('many_unknown_ages', null)
                when groups.deaths_min - 0.5 > 1.02 * groups.summed_max then ('total_above_parts', null)
                when groups.unaged_min > 0.02 * groups.deaths_max and groups.unaged_min >= 10 then ('unknown_age', null)
            end,
            if(cause_sums.deaths > 1.001 * groups.deaths_max + 0.5, ('causes_overlap', null), null)
        ], lambda finding: finding is not null)) as finding
    from groups
    inner join blocks on groups.block_id = blocks.block_id
    left join cause_sums on groups.group_id = cause_sums.group_id
),

counted as (
    select
        dataset_id,
        finding[1] as code,
        count(*) as affected,
        max(group_id) as example_id,
        arg_max(finding[2], group_id) as age
    from findings
    group by all
),

wording (code, severity, what, remedy) as (
    values
    (
        'missing_band', 'warning', 'An age band has no death count',
        'Measures that need the band are NULL. Add the rows, with 0 where nobody died and Suppressed where the count'
        || ' is hidden. If every row that is left out had no deaths, set absent_is_zero.'
    ),
    (
        'missing_population_band', 'warning', 'An age band has no population',
        'Add it (from 85 up, a WONDER export by ten-year age groups has it), or restrict --ages.'
        || ' Measures that need the band are NULL.'
    ),
    (
        'missing_population', 'warning', 'There is no population',
        'Add a population with the same labels and period. Counts are shown, rates are NULL.'
    ),
    (
        'more_deaths_than_people', 'warning', 'There are more deaths than people',
        'Check for swapped columns, a population in thousands, or several years of deaths over one year''s population.'
    ),
    (
        'raw_rates', 'warning', 'There is no official table, so the raw rates stand,',
        'They do not compare fairly with the official ones, and the deaths that those imply do not add up to theirs.'
    ),
    (
        'hidden_counts', 'info', 'Some counts are hidden',
        'They are carried as ranges: see the _min and _max columns.'
    ),
    (
        'one_sex_cause', 'warning', 'A cause that only one sex can have is given a rate for both sexes together',
        'For the rate among those at risk, use the row of that sex.'
    ),
    (
        'total_below_parts', 'warning', 'The published total is less than the sum of its age bands',
        'Look for bands counted twice. Crude rates use the total.'
    ),
    (
        'total_above_parts', 'warning', 'The published total is over 2% more than the sum of its age bands',
        'Age-adjusted measures lack those deaths. Crude rates and the SMR include them.'
    ),
    (
        'unknown_age', 'warning', 'Over 2% of deaths have no age',
        'Age-adjusted measures lack those deaths. Crude rates and the SMR include them.'
    ),
    (
        'many_unknown_ages', 'warning', 'Over 10% of deaths are in no age band, so nothing is adjusted for age,',
        'Add their ages. With --confirm unknown_ages, those measures use the other deaths alone, and are too low.'
    ),
    (
        'causes_overlap', 'warning', 'The causes add up to more than all causes',
        'List the nested ones under overlapping_causes, to keep them out of rankings and the decomposition.'
    )
)

select
    counted.dataset_id,
    -- Among the causes of a list, some are always of one sex. That needs no decision.
    case
        when counted.code = 'one_sex_cause' and counted.dataset_id in (select lists.dataset_id from lists) then 'info'
        else wording.severity
    end as severity,
    counted.code,
    wording.what || ' in ' || format('{:,}', counted.affected)
    || case
        when counted.dataset_id in (select sparse.dataset_id from sparse) then ' or more groups, such as '
        when counted.affected = 1 then ' group: '
        else ' groups, such as '
    end
    || say.group_name([groups.period, groups.cause] || strata.labels)
    || coalesce(' (from age ' || counted.age || ')', '') || '.' as message,
    wording.remedy
from counted
inner join wording on counted.code = wording.code
inner join groups on counted.example_id = groups.group_id
inner join strata on groups.stratum_id = strata.stratum_id

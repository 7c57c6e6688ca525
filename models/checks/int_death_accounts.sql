-- Where the input's deaths went: into the cells, or not and why. A hidden count is taken at its least.
with

series as (select * from {{ ref('int_series_roles') }}),

facts as not materialized (select * from {{ ref('int_death_facts') }} where substitute_population is null),

spare_bands as (select * from {{ ref('int_spare_bands') }} where kind = 'deaths'),

groups as (select * from {{ ref('int_groups') }}),

rounding as (select * from {{ ref('int_rounding') }}),

-- A pooled window has several sources.
uses as (
    select
        *,
        unnest(death_sources) as source_id
    from {{ ref('int_blocks') }}
    where age_group is null and not is_from_months
),

spans as (
    select distinct
        source_id,
        age_from,
        age_to,
        is_restricted
    from uses
),

sums as (
    select
        facts.source_id,
        facts.stratum_id,
        sum(facts.deaths_min) as distinct_deaths,
        coalesce(sum(facts.deaths_min) filter (where facts.age_from = formula.all_ages()), 0) as all_ages,
        bool_or(facts.age_from != formula.all_ages() and facts.deaths_min is not null) as has_ages,
        coalesce(sum(facts.deaths_min) filter (where spare.source_id is not null), 0) + if(has_ages, all_ages, 0)
            as over_ages,
        coalesce(sum(facts.deaths_min) filter (where spare.source_id is null and spans.is_restricted and (
            not formula.lies_in(facts.age_from, facts.age_to, spans.age_from, spans.age_to)
        )), 0) - if(has_ages and bool_or(spans.is_restricted), all_ages, 0) as other_ages,
        distinct_deaths - over_ages - other_ages as kept
    from facts
    inner join spans on facts.source_id = spans.source_id
    left join spare_bands as spare
        on
            facts.source_id = spare.source_id and facts.stratum_id = spare.stratum_id
            and facts.age_from = spare.age_from and facts.age_to = spare.age_to
    group by facts.source_id, facts.stratum_id
),

-- What each group's cells lack of its sources' deaths. A published wider band may hold more than its hidden parts.
shortfalls as (
    select
        unnest(list(sums.source_id)) as source_id,
        sums.stratum_id,
        groups.no_deaths_at is not null as is_incomplete,
        sum(sums.kept) - coalesce(if(bool_or(sums.has_ages), groups.counted, groups.deaths_min), 0) as missing,
        bool_or(sums.over_ages > 0) as has_wider_bands
    from sums
    inner join uses on sums.source_id = uses.source_id
    left join groups on uses.block_id = groups.block_id and sums.stratum_id = groups.stratum_id
    group by uses.block_id, sums.stratum_id, groups.no_deaths_at, groups.counted, groups.deaths_min
),

worst as (
    select
        source_id,
        stratum_id,
        bool_or(is_incomplete) as is_incomplete,
        arg_max(if(has_wider_bands, greatest(missing, 0), missing), abs(missing)) as missing
    from (
        -- A year's deaths are in the cells if any of its windows is complete.
        select * from shortfalls
        qualify is_incomplete = bool_and(is_incomplete) over (partition by source_id, stratum_id)
    )
    group by source_id, stratum_id
),

entries as (
    select
        series.dataset_id,
        -- Counts that were multiplied or added to after they were read are taken back to what was read.
        series.deaths_read / nullif(series.deaths_min, 0) as scale,
        if(rounding.is_corrected, 0, least(worst.missing, sums.kept)) as lost,
        unnest(case
            when series.reason is not null then [(series.reason, series.deaths_read)]
            when scale is null then [('bands that lack a part of their count', series.deaths_read)]
            when sums.kept is null then [('periods in no pooled window', series.deaths_read)]
            else [
                ('rows that repeat another row', scale * (series.deaths_min - sums.distinct_deaths)),
                ('totals over ages', scale * sums.over_ages),
                ('ages that --ages leaves out', scale * sums.other_ages),
                ('bands that lack a part of their count', scale * if(worst.is_incomplete, lost, 0)),
                ('in the cells', scale * (sums.kept - lost))
            ]
        end) as entry
    from series
    inner join rounding on series.dataset_id = rounding.dataset_id
    left join sums on series.deaths_source_id = sums.source_id and series.stratum_id = sums.stratum_id
    left join worst on series.deaths_source_id = worst.source_id and series.stratum_id = worst.stratum_id
)

select
    dataset_id,
    entry[1] as reason,
    sum(entry[2]) as deaths
from entries
group by all
having deaths > 1e-6

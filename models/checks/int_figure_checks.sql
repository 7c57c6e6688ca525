-- Published rates and percentages against ours. Each is set beside the nearest figure of ours that it could be.
with

figures as (select * from {{ ref('int_published_figures') }}),

shares as (select * from {{ ref('int_published_shares') }}),

groups as (select * from {{ ref('int_groups') }} where not is_from_months),

standards as (select * from {{ ref('stg_schedules') }} where kind = 'published_standard'),

-- Ours, to the standard of the files. A warehouse from before that was recorded compares with each.
weighted as ({{ with_weights('(select * from groups semi join figures using (group_id))') }}),

adjusted_rates as (
    select
        rates.group_id,
        rates.adjusted.low,
        rates.adjusted.high
    from ({{ with_adjusted_rate('weighted') }}) as rates
    left join standards on rates.dataset_id = standards.dataset_id
    where rates.adjusted.ci_method != 'published' and rates.standard = coalesce(standards.name, rates.standard)
),

blocks as (select * from {{ ref('int_blocks') }}),

strata as (select * from {{ ref('int_strata') }}),

rounding as (select * from {{ ref('int_rounding') }} where not is_corrected),

candidates as (
    -- A file's rate for a part of a year may be annualised or not.
    select
        figures.* exclude (deaths_max, is_whole),
        'crude rates' as subject,
        0.005 as margin,
        figures.published_rate_min as published_min,
        figures.published_rate_max as published_max,
        1e5 * figures.deaths_min / nullif(figures.population, 0) * scales.scale as low,
        1e5 * figures.deaths_max / nullif(figures.population, 0) * scales.scale as high
    from figures
    inner join groups on figures.group_id = groups.group_id
    inner join blocks on groups.block_id = blocks.block_id
    cross join
        unnest([1, if(blocks.years >= 1, 1, coalesce(blocks.population_scale, 1 / blocks.years))]) as scales (scale)
    union all by name
    -- Other age bands move an adjusted rate a little.
    select
        figures.* exclude (deaths_max, is_whole),
        'adjusted rates' as subject,
        0.02 as margin,
        figures.published_adjusted_rate_min as published_min,
        figures.published_adjusted_rate_max as published_max,
        adjusted_rates.low,
        adjusted_rates.high
    from figures
    inner join adjusted_rates on figures.group_id = adjusted_rates.group_id and figures.is_whole
    union all by name
    select
        *,
        'percentages' as subject,
        0.005 as margin
    from shares
),

nearest as (
    select
        candidates.*,
        groups.dataset_id,
        say.group_name([groups.period, groups.cause] || strata.labels)
        || if(formula.is_band(candidates.age_from), ', ages ' || say.ages(candidates.age_from, candidates.age_to), '')
            as place,
        formula.excess(candidates.low, candidates.high, candidates.published_min, candidates.published_max) as excess,
        -- A figure may come from counts that were rounded afterwards.
        abs(excess) <= candidates.margin * candidates.high
        + if(rounding.deaths_unit = 1, 0, rounding.deaths_unit / greatest(candidates.deaths_min, 1))
        * greatest(candidates.high, candidates.published_max)
        + coalesce(candidates.high * rounding.population_unit / candidates.population, 0) as agrees
    from candidates
    inner join groups on candidates.group_id = groups.group_id
    inner join strata on groups.stratum_id = strata.stratum_id
    inner join rounding on groups.dataset_id = rounding.dataset_id
    where candidates.low is not null and candidates.published_min is not null
    qualify row_number() over (
        partition by candidates.subject, candidates.group_id, candidates.age_from, candidates.age_to, published_min
        order by abs(excess)
    ) = 1
)

select
    dataset_id,
    if(subject = 'percentages', 'published_percentage', 'published_rate') as check_name,
    subject,
    count(*) as compared,
    count_if(agrees) as agreed,
    max(abs(excess)) as worst_difference,
    format('{:,} of the {:,} published ', count(*) filter (where not agrees), count(*)) || subject
    || ' differ from ours, such as that of ' || arg_max(place, deaths_min) filter (where not agrees) || '.' as message,
    arg_max(format('The file has {:,.5g}, and we have {:,.5g}.', (published_min + published_max) / 2, low), deaths_min)
    filter (where not agrees) as detail,
    case when message is not null then case subject
        when 'crude rates' then 'Check the population, its years and the unit (--rate-per).'
        when 'adjusted rates' then 'Check that the first --standard is the file''s.'
        else 'Its total may hold deaths that the file leaves out, or ours may count some twice.'
    end || ' If the column is something else, use --column ''HEADER=ignore''.' end as remedy
from nearest
group by dataset_id, subject

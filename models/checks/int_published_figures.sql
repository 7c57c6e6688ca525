-- Each rate and percentage that the files give, beside our deaths and people for the same group and ages.
with

counts as (
    select * from {{ ref('stg_counts') }}
    where coalesce(published_rate_min, published_adjusted_rate_min, published_percent_min) is not null
),

series as (select * from {{ ref('int_series') }}),

groups as not materialized (select * from {{ ref('int_groups') }} where has_counts),

published as (
    select distinct
        groups.group_id,
        counts.age_from,
        counts.age_to,
        counts.published_rate_min,
        counts.published_rate_max,
        counts.published_adjusted_rate_min,
        counts.published_adjusted_rate_max,
        counts.published_percent_min,
        counts.published_percent_max,
        counts.published_se,
        counts.published_ci_lower,
        counts.published_ci_upper,
        counts.age_from = formula.all_ages() or (counts.age_from, counts.age_to) = (groups.age_from, groups.age_to)
            as is_whole
    from counts
    inner join series using ({{ group_columns() }})
    inner join groups on series.deaths_source_id = groups.block_id and series.stratum_id = groups.stratum_id
    where counts.age_from != formula.all_ages() or groups.is_all_ages
)

select
    published.*,
    groups.deaths_min,
    groups.deaths_max,
    groups.population
from published
inner join groups on published.group_id = groups.group_id
where published.is_whole
union all
select
    published.*,
    sum(cells.deaths_min) as deaths_min,
    sum(cells.deaths_max) as deaths_max,
    case when count(cells.population) = count(*) then sum(cells.population) end as population
from {{ cells_of('groups semi join published using (group_id)') }} as cells
inner join published
    on
        cells.group_id = published.group_id
        and formula.lies_in(cells.age_from, cells.age_to, published.age_from, published.age_to)
where not published.is_whole and cells.deaths_min is not null
group by all
having sum(cells.age_to - cells.age_from) = max(published.age_to - published.age_from)

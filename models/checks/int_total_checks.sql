-- Published totals against their parts. Parts never exceed a total; and where most add up to theirs, all must.
with

totals as (
    select * from {{ ref('int_level_totals') }}
    union all by name
    select * from {{ ref('int_other_totals') }}
),

block_ids as (select * from {{ ref('int_block_ids') }} where age_group is null),

strata as (select * from {{ ref('int_strata') }}),

rounding as (select * from {{ ref('int_rounding') }}),

gaps as (
    select
        totals.*,
        block_ids.* exclude (block_id),
        formula.excess(totals.sum_low, totals.sum_high, totals.low, totals.high) as excess,
        if(totals.kind = 'deaths', rounding.deaths_unit, rounding.population_unit) as unit,
        formula.rounding_slack(unit, totals.terms) as slack,
        abs(excess) <= if(totals.kind = 'deaths' and unit = 1 and totals.low % 1 = 0, 1e-6, slack) as agrees
    from totals
    inner join block_ids on totals.block_id = block_ids.block_id
    inner join rounding on block_ids.dataset_id = rounding.dataset_id
    where (totals.is_complete or excess > 0) and not (rounding.is_corrected and totals.kind = 'deaths')
),

-- A total may hold deaths of no listed level, and its people may be of another vintage.
judged as (
    select
        *,
        dimension = 'age' or sum(if(agrees, 1, -1) * least(low, 1000)) over family > 0
        or (avg(case when kind = 'population' then cast(agrees as integer) end) over family > 0.5) is true
            as should_add,
        excess > slack + if(kind = 'deaths', 0.001, 0.01) * high or (should_add and -excess > slack + 0.02 * low)
            as fails
    from gaps
    window family as (partition by dataset_id, dimension, parent, breakdown)
),

named as (
    select
        judged.*,
        say.group_name([judged.period, judged.cause] || strata.labels)
        || if(formula.is_band(judged.age_from), ', from age ' || judged.age_from, '') as place
    from judged
    inner join strata on judged.stratum_id = strata.stratum_id
)

select
    dataset_id,
    if(should_add, 'published_total', 'parts_within_total') as check_name,
    kind || ' over ' || dimension as subject,
    count(*) as compared,
    count_if(agrees or (excess < 0 and not should_add)) as agreed,
    max(if(should_add, abs(excess), greatest(excess, 0))) as worst_difference,
    arg_max(
        'A published total of ' || kind || ' over ' || dimension || ' is ' || if(excess > 0, 'less', 'more')
        || ' than the sum of its parts, in ' || place || '.', abs(excess)
    ) filter (where fails) as message,
    arg_max(
        format('It is {:,.0f}, and they add up to {:,.0f}.', low, if(excess > 0, sum_low, sum_high)), abs(excess)
    ) filter (where fails)
    || if(count_if(fails) > 1, format(' {:,} totals differ so.', count(*) filter (where fails)), '') as detail,
    case
        when message is not null then 'Look for a row that is missing, mistyped or counted twice.'
    end as remedy
from named
group by dataset_id, should_add, kind, dimension

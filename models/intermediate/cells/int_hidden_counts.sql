-- What a group's published total says of its hidden bands: the least and the most that they hold beyond their
-- minimums, and each one's likely count. That count only places an estimate within its range, and is never shown.
with

rounding as (select * from {{ ref('int_rounding') }} where deaths_unit = 1),

groups as (select * from {{ ref('int_groups') }} semi join rounding using (dataset_id)),

cells as not materialized (select * from {{ ref('int_cells') }}),

band_merges as (select * from {{ ref('int_band_merges') }}),

additive as (select * from {{ ref('int_additive_totals') }}),

remainders as (
    select
        groups.group_id,
        groups.whole_sex_id,
        additive.dataset_id is not null as is_additive,
        floor(groups.deaths_min + 1e-6) - groups.banded_min - coalesce(groups.unaged_max, 0) as least_left,
        groups.deaths_max - groups.summed_min as most_left,
        groups.banded_max - groups.banded_min as room
    from groups
    left join additive on groups.dataset_id = additive.dataset_id
    where groups.is_published and groups.has_hidden and most_left >= 0 and least_left <= room
),

wholes as (select * from cells where group_id in (select remainders.whole_sex_id from remainders)),

hidden as (
    select
        remainders.*,
        cells.age_from,
        cells.deaths_min,
        cells.deaths_max,
        -- Expected at the rates of everyone of its sex; or else the same in every band.
        cells.population * (whole.deaths_min + whole.deaths_max) / 2 / nullif(whole.population, 0) as at_whole_rate,
        if(count(at_whole_rate) over own = count(*) over own, greatest(at_whole_rate, 1e-6), 1) as expected,
        -- A total that would give a count away is loosened, until each count could be anything in its range.
        max(cells.deaths_max - cells.deaths_min) over own as widest,
        greatest(0, least(remainders.least_left, remainders.room - widest)) as spare_if_sum,
        -- Any other total is only an upper bound.
        if(remainders.is_additive, spare_if_sum, 0) as spare_min,
        least(remainders.room, greatest(remainders.most_left, widest)) as spare_max
    from remainders
    inner join cells on remainders.group_id = cells.group_id
    asof left join wholes as whole on remainders.whole_sex_id = whole.group_id and cells.age_from >= whole.age_from
    where cells.deaths_min < cells.deaths_max
    window own as (partition by remainders.group_id)
),

narrowed as (select * from hidden where spare_min > 0 or spare_max < room),

-- The likely counts are k times the expected ones, each kept within its range. Their sum bends where one meets an end.
bends as (
    select
        group_id,
        (spare_if_sum + spare_max) / 2 as spare,
        unnest([deaths_min / expected, deaths_max / expected]) as k,
        unnest([expected, -expected]) as added_slope,
        unnest([-deaths_min, deaths_max]) as added_level
    from narrowed
),

lines as (
    select
        *,
        sum(added_slope) over so_far as slope,
        sum(added_level) over so_far + k * slope as placed
    from bends
    window so_far as (partition by group_id order by k)
),

scales as (
    select
        group_id,
        arg_max(k + (spare - placed) / greatest(slope, 1e-9), k) as k
    from lines
    where placed <= spare + 1e-9
    group by group_id
),

hints as (
    select
        narrowed.*,
        greatest(narrowed.deaths_min, least(narrowed.deaths_max, scales.k * narrowed.expected)) as likely
    from narrowed
    inner join scales on narrowed.group_id = scales.group_id
)

select
    group_id,
    age_from,
    struct_pack(likely, spare_min, spare_max, room) as hint
from hints
union all
-- A rebanded group has the same total.
select
    band_merges.rebanded_id as group_id,
    band_merges.wider_from as age_from,
    {
        'likely': sum(coalesce(hints.likely, cells.deaths_min)),
        'spare_min': max(hints.spare_min),
        'spare_max': max(hints.spare_max),
        'room': max(hints.room)
    } as hint
from cells
inner join band_merges on cells.group_id = band_merges.group_id and cells.age_from = band_merges.age_from
left join hints on band_merges.whole_span_id = hints.group_id and band_merges.age_from = hints.age_from
group by band_merges.rebanded_id, band_merges.wider_from
having count(hints.likely) > 0

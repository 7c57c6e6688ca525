-- What a group's published total says of its hidden bands: the least and the most that they hold beyond their
-- minimums, and each one's likely count. That count only places an estimate within its range, and is never shown.
with

rounding as (select * from {{ ref('int_rounding') }} where deaths_unit = 1),

groups as not materialized (select * from {{ ref('int_groups') }} semi join rounding using (dataset_id)),

rebanded as (select * from {{ ref('int_rebanded_cells') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

additive as (select * from {{ ref('int_additive_totals') }}),

remainders as (
    select
        groups.group_id,
        groups.dataset_id,
        groups.whole_sex_id,
        additive.dataset_id is not null as is_additive,
        floor(groups.deaths_min + 1e-6) - groups.banded_min - coalesce(groups.unaged_max, 0) as least_left,
        groups.deaths_max - groups.summed_min as most_left,
        groups.banded_max - groups.banded_min as room
    from groups
    left join additive on groups.dataset_id = additive.dataset_id
    where groups.is_published and groups.has_hidden and most_left >= 0 and least_left <= room
),

cells as (select * from {{ cells_of('groups semi join remainders using (group_id)') }}),

wholes as (select * from {{ cells_of('groups where group_id in (select whole_sex_id from remainders)') }}),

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

likely as (
    select
        narrowed.dataset_id,
        narrowed.group_id,
        any_value(struct_pack(narrowed.spare_min, narrowed.spare_max, narrowed.room)) as remainder,
        list(struct_pack(
            narrowed.age_from,
            deaths := greatest(narrowed.deaths_min, least(narrowed.deaths_max, scales.k * narrowed.expected))
        )) as likely
    from narrowed
    inner join scales on narrowed.group_id = scales.group_id
    group by all
),

-- A rebanded group has the same total. Its wider band holds the likely counts of the hidden ones, and the others.
rebanded_bands as (
    select
        likely.* replace (rebanded.rebanded_id as group_id),
        unnest(formula.cut_at(
            [
                struct_insert(p.own, likely := p.theirs.deaths) for p in formula.side_by_side(
                    groups.cells, likely.likely
                )
            ],
            formula.ages_of(rebanded.cells)
        )) as band
    from rebanded
    inner join groups on rebanded.group_id = groups.group_id
    inner join likely on groups.whole_span_id = likely.group_id
),

found as (
    select * from likely
    union all
    select
        dataset_id,
        group_id,
        any_value(remainder) as remainder,
        list(
            struct_pack(
                age_from := band[1].age_from, deaths := list_sum([coalesce(c.likely, c.deaths_min) for c in band])
            )
        )
            as likely
    from rebanded_bands
    where list_count([c.likely for c in band]) > 0
    group by all
)

select
    datasets.dataset,
    found.* exclude (dataset_id)
from found
inner join datasets on found.dataset_id = datasets.dataset_id

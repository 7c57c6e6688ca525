-- The groups that a build checks and fits, with their cells and totals, and the ids of their neighbours.
-- That is all of them, unless death records are crossed with so many causes that most groups have no deaths.
-- Those of the periods that months_from adds are neither checked nor fitted, and are here for the facts that need them.
with

blocks as (select * from {{ ref('fact_blocks') }}),

described as (select * from {{ ref('int_blocks') }}),

strata as (select * from {{ ref('int_strata') }}),

listed as not materialized (select * from {{ ref('fact_groups') }}),

input_strata as (select distinct stratum_id from {{ ref('int_series') }}),

sparse as (
    select blocks.dataset_id
    from listed
    inner join blocks on listed.block_id = blocks.whole_block_id
    where blocks.absent_is_zero and not blocks.is_from_months
    group by blocks.dataset_id
    having count(*) > 300000
),

-- Comparisons between these need the bands of every group.
unevenly_banded as (
    select blocks.all_periods_block_id
    from {{ ref('fact_layouts') }} as layouts
    inner join blocks on layouts.block_id = blocks.block_id
    group by blocks.all_periods_block_id
    having count(distinct formula.ages_of(layouts.bands)) > 1
),

whole_blocks as (
    select
        blocks.*,
        (
            blocks.dataset_id not in (select sparse.dataset_id from sparse)
            and not (blocks.is_from_months and blocks.absent_is_zero)
        )
        or blocks.cause = 'All'
        or blocks.all_periods_block_id in (select uneven.all_periods_block_id from unevenly_banded as uneven)
            as is_whole
    from blocks
),

wanted as (
    select
        blocks.block_id,
        listed.stratum_id,
        -- Each series and each set of sibling areas has all of these or none, so they can be fitted.
        (blocks.is_whole or strata.dimensions + cast(blocks.age_group is not null as integer) <= 1)
        and not blocks.is_from_months as can_be_fitted,
        listed.banding
    from listed
    inner join whole_blocks as blocks on listed.block_id = blocks.whole_block_id
    inner join strata on listed.stratum_id = strata.stratum_id
    where
        can_be_fitted or blocks.is_whole or strata.stratum_id = strata.whole_sex_stratum_id
        or (not blocks.is_from_months and blocks.age_group is null and listed.deaths is not null and (
            listed.stratum_id in (select input_strata.stratum_id from input_strata)
            or list_bool_or([d.age_from = formula.all_ages() and d.deaths_min is not null for d in listed.deaths])
        ))
),

groups as ({{ with_cells('wanted') }})

select
    groups.*,
    described.period,
    described.is_from_months,
    described.whole_block_id,
    blocks.population_problem is not null as has_no_rates,
    strata.is_grouped,
    strata.is_finest,
    strata.social_depth as depth,
    -- An area's or the whole dataset's total, for an age group or a leading cause.
    depth = 0 and (groups.cause = 'All' or (groups.is_whole_span and described.is_leading)) as is_headline,
    formula.group_id(described.all_causes_block_id, groups.stratum_id) as all_causes_id,
    formula.group_id(described.all_periods_block_id, groups.stratum_id) as series_id,
    formula.group_id(groups.block_id, strata.whole_stratum_id) as whole_id,
    formula.group_id(groups.block_id, strata.root_stratum_id) as root_id,
    formula.group_id(described.all_causes_block_id, strata.root_stratum_id) as all_causes_root_id
from groups
inner join blocks on groups.block_id = blocks.block_id
inner join described on groups.block_id = described.block_id
inner join strata on groups.stratum_id = strata.stratum_id

-- The racial groups of each area that has enough deaths for bounds.
with

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'bounds' and runs),

groups as (
    select * from {{ ref('int_groups') }} semi join analyses using (dataset_id) where is_whole_span and can_be_fitted
),

strata as (select * from {{ ref('int_strata') }}),

stratum_levels as (select * from {{ ref('int_stratum_levels') }}),

races as (
    select
        *,
        count_if(is_finest and has_deaths) over (partition by dataset_id) as races_with_deaths,
        bool_or(decided_by = 'origin') over (partition by dataset_id) and level = 'Unknown' as is_given_by_race
    from {{ ref('int_levels') }}
    where dimension = 'race_ethnicity'
),

blocks as (select * from {{ ref('int_blocks') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }} where dimension = 'race_ethnicity'),

additive as (select * from {{ ref('int_additive_totals') }}),

members as (
    select
        groups.*,
        stratum_levels.total_stratum_id,
        strata.labels,
        races.is_leftover as is_unknown_race,
        races.level_id = races.reference_level_id as is_reference,
        races.has_overlap or races.is_undecided as has_overlap,
        list_slice(strata.labels, 1, races.dimension_order - 1)
        || list_slice(strata.labels, races.dimension_order + 1, -1) as other_labels,
        count_if(races.is_named) over area < races.races_with_deaths as lacks_a_race,
        bool_or(groups.is_unknown and not races.is_leftover) over area as is_unknown_otherwise
    from groups
    inner join strata on groups.stratum_id = strata.stratum_id
    inner join stratum_levels on groups.stratum_id = stratum_levels.stratum_id
    inner join races on stratum_levels.level_id = races.level_id
    where races.is_finest or (races.is_leftover and races.is_given_by_race is not true)
    window area as (partition by groups.block_id, stratum_levels.total_stratum_id)
),

areas as (
    select
        {{ group_columns_from('blocks', 'members.labels') }},
        members.group_id,
        whole.group_id as whole_race_id,
        members.dataset_id,
        members.is_unknown_race,
        members.is_reference,
        members.age_from,
        members.age_to,
        members.confidence,
        say.group_name([members.period, members.cause] || members.other_labels) as name,
        whole.deaths_min as total_min,
        whole.deaths_max as total_max,
        not whole.is_published or members.dataset_id in (select additive.dataset_id from additive) as total_is_sum,
        100 * members.population / nullif(whole.population, 0) as population_share,
        datasets.standards[1] as standard,
        datasets.ypll_age,
        datasets.draws,
        datasets.seed,
        datasets.reliability,
        blocks.absent_is_zero,
        whole.provisional_note,
        case
            when members.has_overlap
                then say.note('levels_overlap', 'The racial groups overlap, so their shares are not defined.')
            when members.dataset_id in (select dataset_id from unmatched)
                then say.note('unmatched_total', 'The racial groups do not add up to the published total.')
            when members.lacks_a_race then say.note('level_missing', 'A racial group is missing here.')
            else members.age_problem
        end as problem
    from members
    inner join blocks on members.block_id = blocks.block_id
    inner join datasets on members.dataset_id = datasets.dataset_id
    inner join groups as whole on members.block_id = whole.block_id and members.total_stratum_id = whole.stratum_id
    inner join analyses on members.dataset_id = analyses.dataset_id
    where
        whole.deaths_min >= datasets.min_deaths and not members.is_unknown_otherwise
        and (analyses.is_for_every_group or (whole.cause = 'All' and whole.group_id = whole.whole_id))
)

select * from areas

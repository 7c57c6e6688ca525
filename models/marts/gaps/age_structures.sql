-- The three age structures that the gaps weigh by: a group's own, the standard's and its life table's.
with

labels as (select * from {{ ref('int_group_labels') }}),

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'decomposition' and runs),

groups as (
    select * from {{ ref('int_groups') }}
    semi join analyses using (dataset_id)
    where cause = 'All' and not is_unknown and bands > 1
),

life_tables as (select * from {{ ref('int_life_tables') }} where scenario = 'mid'),

life_expectancy as (select * from {{ ref('int_life_expectancy') }} where is_whole),

weights as (select * from {{ ref('int_band_weights') }} where not as_wonder),

shares as (
    select
        groups.group_id,
        weights.standard,
        weights.band_from as age_from,
        formula.closed_end(max(life_tables.age_to)) as age_to,
        sum(case when groups.no_population_at is null then life_tables.population / nullif(groups.population, 0) end)
            as actual_share,
        max(weights.weight) as standard_share,
        sum(life_tables.person_years / life_expectancy.estimate) as life_table_share,
        any_value(say.words(life_expectancy.note, groups.caveat)) as note,
        any_value(say.codes(life_expectancy.note, groups.caveat)) as note_codes,
        any_value(life_expectancy.reliable) as reliable
    from life_tables
    inner join groups on life_tables.group_id = groups.group_id
    inner join life_expectancy on groups.group_id = life_expectancy.group_id
    inner join weights on groups.layout_id = weights.layout_id and life_tables.age_from = weights.age_from
    group by groups.group_id, weights.standard, weights.band_from
)

select
    labels.* exclude (group_id),
    shares.* exclude (group_id)
from shares
inner join labels on shares.group_id = labels.group_id

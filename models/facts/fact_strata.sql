-- Each combination of levels that divide people, with its labels and the strata that it is measured against.
with

strata as (select * from {{ ref('int_strata') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

areas as (select * from {{ ref('int_area_codes') }}),

-- What one recorded death counts for at each age from 0, where race is corrected for.
race_ratios as (
    select
        stratum_id,
        list(death_weight order by age) as death_weights
    from {{ ref('int_race_ratios') }}
    where age >= 0
    group by stratum_id
)

select
    datasets.dataset,
    strata.stratum_id,
    {% for name in stratum_dimensions() -%}
        strata.labels[{{ loop.index }}] as {{ label(name) }},
    {% endfor -%}
    strata.divided_by,
    strata.social_labels,
    strata.sex,
    strata.is_unknown,
    strata.is_internal,
    strata.is_finest,
    strata.social_depth as depth,
    strata.root_stratum_id,
    strata.whole_sex_stratum_id,
    race_ratios.death_weights,
    areas.area_code,
    areas.state_code,
    areas.area_parent
from strata
inner join datasets on strata.dataset_id = datasets.dataset_id
left join race_ratios on strata.stratum_id = race_ratios.stratum_id
left join areas on datasets.dataset = areas.dataset and strata.labels[1] = areas.area
order by strata.stratum_id

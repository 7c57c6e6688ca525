-- A group's deaths and years lost beyond those at its reference's rates, each a difference of two weighted sums.
{{ config(materialized='ephemeral') }}

with

comparisons as (select * from {{ ref('int_comparisons') }} where is_complete),

groups as (select * from {{ ref('int_measured_groups') }}),

sums as (
    select
        comparisons.group_id,
        comparisons.dimension,
        comparisons.standard,
        groups.confidence,
        groups.reliability,
        groups.has_counts and reference.has_counts as has_counts,
        groups.age_problem as problem,
        unnest(['observed', 'expected', 'expected_years']) as side,
        unnest([comparisons.observed, comparisons.expected, comparisons.expected_years]) as total
    from comparisons
    inner join groups on comparisons.own_id = groups.group_id
    inner join groups as reference on comparisons.reference_id = reference.group_id
),

sides as (
    select
        group_id,
        dimension,
        standard,
        side,
        struct_pack(middle, se, low, high, ci_lower, ci_upper) as figure
    from ({{ estimates('sums') }})
)

select
    group_id,
    dimension,
    standard,
    any_value(figure) filter (where side = 'observed') as observed,
    any_value(figure) filter (where side = 'expected') as expected,
    any_value(figure) filter (where side = 'expected_years') as expected_years
from sides
group by group_id, dimension, standard

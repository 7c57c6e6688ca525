-- The groups that a comparison takes in wider bands than their own: the finest that all its members share.
-- Each gets a second id, under which it is measured like any group. It has no labels, and so is in no mart.
with

bands as (
    select distinct
        layout_id,
        age_from
    from {{ ref('int_bands') }}
),

members as (select * from {{ ref('int_compared_groups') }}),

groups as (select * from {{ ref('int_groups') }}),

cuts as (
    select
        layout_id,
        list(age_from order by age_from) as ages
    from bands
    semi join members using (layout_id)
    group by layout_id
),

shared as (
    select
        members.comparison,
        members.first_id,
        members.second_id,
        formula.common_ages(list(distinct cuts.ages)) as ages
    from members
    inner join cuts on members.layout_id = cuts.layout_id
    group by members.comparison, members.first_id, members.second_id
)

select
    members.comparison,
    -- What the group is compared with: the other of a pair, or the id that a set is known by.
    if(members.group_id = members.second_id, members.first_id, coalesce(members.second_id, members.first_id))
        as counterpart_id,
    members.group_id,
    shared.ages,
    formula.layout_id(groups.block_id, shared.ages) as layout_id,
    -dense_rank() over (order by members.group_id, shared.ages) as rebanded_id
from members
inner join shared
    on
        members.comparison = shared.comparison and members.first_id = shared.first_id
        and members.second_id is not distinct from shared.second_id
inner join cuts on members.layout_id = cuts.layout_id
inner join groups on members.group_id = groups.group_id
where cuts.ages != shared.ages

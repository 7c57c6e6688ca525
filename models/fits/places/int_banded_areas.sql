-- Each area, with the ids under which it and its parent are measured in the bands that its siblings share.
with

members as (select * from {{ ref('int_area_members') }}),

rebandings as (select * from {{ ref('int_rebandings') }} where comparison = 'areas')

select
    members.*,
    coalesce(own.rebanded_id, members.group_id) as own_id,
    coalesce(parent.rebanded_id, members.parent_id) as their_id
from members
left join rebandings as own on members.sibling_set_id = own.counterpart_id and members.group_id = own.group_id
left join rebandings as parent on members.sibling_set_id = parent.counterpart_id and members.parent_id = parent.group_id

-- The series that joinpoints are fitted to, each with its straight line.
with

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'joinpoints' and runs),

-- In a large dataset, those of the main groups, and any other that has 20 deaths in every period.
chosen as (
    select
        groups.block_id,
        groups.stratum_id
    from {{ ref('int_groups') }} as groups
    inner join analyses on groups.dataset_id = analyses.dataset_id
    where groups.can_be_fitted and not groups.is_unknown
    qualify
        analyses.is_for_every_group or groups.is_headline
        or min(coalesce(groups.deaths_min, 0)) over (partition by groups.series_id) >= 20
),

groups as (select * from {{ all_groups('blocks.has_trends') }} semi join chosen using (block_id, stratum_id)),

figures as ({{ trend_figures('groups') }})

select
    row_number() over () as trend_id,
    * exclude (figures),
    list_sort(
        [
            struct_pack(
                x := p.x,
                y := p.y,
                w := p.w,
                scale := p.scale,
                group_id := p.group_id,
                estimate := p.estimate,
                se := p.se,
                is_provisional := p.place.is_provisional
            ) for p in figures
        ]
    ) as figures
from ({{ trend_lines('figures') }})
{{ empty_unless_run('joinpoints') }}

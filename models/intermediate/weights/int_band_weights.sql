-- What each band weighs: its share of each standard, and the years that a death in it loses.
{{ config(materialized='ephemeral') }}

with

bands as (select * from {{ ref('int_layouts') }}),

blocks as (select * from {{ ref('int_blocks') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

standards as (select * from {{ ref('int_standards') }}),

remaining_years as (select * from {{ ref('int_remaining_years') }} where sex = 'All'),

chosen as (
    select
        dataset_id,
        ypll_age,
        match_wonder,
        unnest(standards) as standard
    from datasets
),

-- CDC's own rates use eleven bands, so --match-wonder gets a second set of weights.
uses as (
    select
        *,
        match_wonder and standard = 'us2000' as has_wonder,
        unnest(if(has_wonder, [false, true], [false])) as as_wonder
    from chosen
),

-- A band joins the one before it unless the standard has a cut point there too.
merged as (
    select
        bands.layout_id,
        bands.age_from,
        bands.age_to,
        row_number() over (partition by bands.layout_id, uses.standard, uses.as_wonder order by bands.age_from) as cell,
        uses.*,
        blocks.age_from as first_age,
        blocks.age_to as end_age,
        coalesce(max(case
            when not uses.as_wonder or bands.age_from in (0, 1, 5, 15, 25, 35, 45, 55, 65, 75, 85)
                then standards.age_from
        end) over (
            partition by bands.layout_id, uses.standard, uses.as_wonder order by bands.age_from
        ), blocks.age_from) as band_from
    from bands
    inner join blocks on bands.block_id = blocks.block_id
    inner join uses on blocks.dataset_id = uses.dataset_id
    left join standards
        on
            uses.dataset_id = standards.dataset_id and uses.standard = standards.standard
            and bands.age_from = standards.age_from
),

spans as (
    select
        *,
        max(age_to) over band as band_to,
        min(cell) over band as first_cell,
        max(cell) over band as last_cell
    from merged
    window band as (partition by layout_id, standard, as_wonder, band_from)
),

against_standard as (
    select
        wanted.*,
        standards.population,
        standards.age_to - standards.age_from as width,
        formula.lies_in(standards.age_from, standards.age_to, wanted.band_from, wanted.band_to) as is_in_band,
        formula.lies_in(standards.age_from, standards.age_to, wanted.first_age, wanted.end_age) as is_covered,
        formula.share_under(standards.age_from, standards.age_to, least(wanted.ypll_age, wanted.end_age)) as young
    from
        (select distinct * exclude (layout_id, age_from, age_to, as_wonder, cell, first_cell, last_cell) from spans
        ) as wanted
    left join standards
        on
            wanted.dataset_id = standards.dataset_id and wanted.standard = standards.standard
            and wanted.first_age <= standards.age_from
),

-- A standard has a population between two ages only where both are among its cut points.
shares as (
    select
        dataset_id,
        standard,
        first_age,
        end_age,
        band_from,
        band_to,
        case
            when sum(width) filter (where is_in_band) = band_to - band_from
                then sum(population) filter (where is_in_band)
        end as people,
        people / sum(population) filter (where is_covered) as weight,
        people / nullif(sum(population * young), 0) as young_weight,
        sum(population * young) / sum(population) as young_share
    from against_standard
    group by dataset_id, standard, first_age, end_age, band_from, band_to
)

select
    spans.dataset_id,
    spans.layout_id,
    spans.standard,
    spans.as_wonder,
    spans.age_from,
    spans.band_from,
    spans.first_cell,
    spans.last_cell,
    shares.weight,
    shares.young_weight,
    shares.young_share,
    formula.share_under(spans.age_from, spans.age_to, spans.ypll_age) as share_under_limit,
    formula.potential_years_lost(spans.age_from, spans.age_to, spans.ypll_age) as ypll_years,
    remaining_years.yll_years
from spans
inner join shares using (dataset_id, standard, first_age, end_age, band_from, band_to)
inner join remaining_years on spans.layout_id = remaining_years.layout_id and spans.age_from = remaining_years.age_from

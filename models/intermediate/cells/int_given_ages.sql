-- The ages at which each series of the input cannot be cut, because they lie inside one of its bands.
with

tiles as not materialized (select * from {{ ref('int_tiles') }}),

bands as (select distinct * exclude (stratum_id) from tiles),

-- Where a series has no row, it is taken to have the narrowest bands that others have there.
narrowest as (
    select
        bands.kind,
        bands.source_id,
        bit_or(formula.ages_inside(bands.age_from, bands.age_to)) as uncut
    from bands
    anti join bands as other
        on
            bands.kind = other.kind and bands.source_id = other.source_id
            and formula.lies_in(other.age_from, other.age_to, bands.age_from, bands.age_to)
            and other.age_to - other.age_from < bands.age_to - bands.age_from
    group by bands.kind, bands.source_id
),

series as (
    select
        kind,
        source_id,
        stratum_id,
        bit_or(formula.ages_inside(age_from, age_to)) as in_own_bands,
        bit_or(formula.ages_inside(age_from - 1, age_to + 1)) as covered
    from tiles
    group by kind, source_id, stratum_id
)

select
    series.kind,
    series.source_id,
    series.stratum_id,
    series.in_own_bands,
    narrowest.uncut as in_narrowest_bands,
    series.in_own_bands | (narrowest.uncut & ~series.covered) as uncut
from series
inner join narrowest on series.kind = narrowest.kind and series.source_id = narrowest.source_id

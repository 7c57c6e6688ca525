-- The three age structures that the gaps weigh by: a group's own, the standard's and its life table's.
with

groups as ({{ with_cells(all_groups(
    "blocks.cause = 'All' and not strata.is_unknown and list_contains(blocks.analyses, 'decomposition')"
)) }}),

lives as ({{ with_life_expectancy('(select * from groups where bands > 1)') }}),

-- Where the standard is coarser than the data, its band has several of the life table's.
standard_bands as (
    select
        {{ labels() }},
        standard,
        life,
        caveat,
        case when no_population_at is null then nullif(population, 0) end as people,
        unnest(formula.cut_at(
            [struct_insert(p.own, weight := p.theirs.weight) for p in formula.side_by_side(life_table, weighted)],
            list_sort(list_distinct([c.band_from for c in weighted]))
        )) as band
    from ({{ with_weights('lives') }})
)

select
    {{ shown_labels() }},
    standard,
    band[1].age_from as age_from,
    formula.closed_end(band[-1].age_to) as age_to,
    list_sum([b.population for b in band]) / people as actual_share,
    band[1].weight as standard_share,
    list_sum([b.person_years for b in band]) / life.estimate as life_table_share,
    say.words(life.note, caveat) as note,
    say.codes(life.note, caveat) as note_codes,
    life.reliable
from standard_bands

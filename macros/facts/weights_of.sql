{#
  What each age band weighs. A build stores this for its own bands, and a question works it out for others.

  bands    dataset_id, layout_id, age_from and age_to; first_age and end_age, which the layout spans; and its period's middle_year
  chosen   dataset, dataset_id, standard, is_first_standard, ypll_age, intervals and match_wonder
#}

{# The rows of fact_weights: for each layout and standard, lists in order of age. #}
{% macro weights_of(bands, chosen, standards, remaining_years) %}
    with
    by_sex as (
        select
            layout_id,
            list(struct_pack(sex, years)) as years_by_sex
        from (
            select
                layout_id,
                sex,
                list(yll_years order by age_from) as years
            from {{ remaining_years }}
            where sex != 'All'
            group by all
        )
        group by layout_id
    ),

    listed as (
        select
            dataset_id,
            layout_id,
            standard,
            as_wonder,
            max(young_share) as young_share,
            list(
                struct_pack(
                    weight, young_weight, share_under_limit := cast(share_under_limit as double),
                    ypll_years := cast(ypll_years as double), yll_years,
                    band_from := cast(band_from as integer), first_cell, last_cell
                ) order by age_from
            ) as weights
        from ({{ band_weights(bands, chosen, standards, remaining_years) }})
        group by all
    )

    select
        chosen.dataset,
        own.layout_id,
        own.standard,
        chosen.is_first_standard,
        chosen.ypll_age,
        chosen.intervals,
        own.young_share,
        own.weights,
        wonder.weights as wonder_weights,
        by_sex.years_by_sex
    from listed as own
    inner join {{ chosen }} as chosen on own.dataset_id = chosen.dataset_id and own.standard = chosen.standard
    left join listed as wonder on own.layout_id = wonder.layout_id and own.standard = wonder.standard and wonder.as_wonder
    left join by_sex on own.layout_id = by_sex.layout_id
    where not own.as_wonder
{% endmacro %}

{# Each band's share of each standard, and the years that a death in it loses. #}
{% macro band_weights(bands, chosen, standards, remaining_years) %}
    with
    {#- CDC's own rates use eleven bands, so --match-wonder gets a second set of weights. #}
    uses as (
        select
            dataset_id, standard, ypll_age,
            match_wonder and standard = 'us2000' as has_wonder,
            unnest(case when has_wonder then [false, true] else [false] end) as as_wonder
        from {{ chosen }}
    ),

    {#- A band joins the one before it unless the standard has a cut point there too. #}
    merged as (
        select
            bands.layout_id,
            bands.age_from,
            bands.age_to,
            row_number() over (partition by bands.layout_id, uses.standard, uses.as_wonder order by bands.age_from) as cell,
            uses.*,
            bands.first_age,
            bands.end_age,
            coalesce(max(case
                when not uses.as_wonder or bands.age_from in (0, 1, 5, 15, 25, 35, 45, 55, 65, 75, 85)
                    then standards.age_from
            end) over (
                partition by bands.layout_id, uses.standard, uses.as_wonder order by bands.age_from
            ), bands.first_age) as band_from
        from {{ bands }} as bands
        inner join uses on bands.dataset_id = uses.dataset_id
        left join {{ standards }} as standards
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
        left join {{ standards }} as standards
            on
                wanted.dataset_id = standards.dataset_id and wanted.standard = standards.standard
                and wanted.first_age <= standards.age_from
    ),

    {#- A standard has a population between two ages only where both are among its cut points. #}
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
    inner join {{ remaining_years }} as remaining_years
        on spans.layout_id = remaining_years.layout_id and spans.age_from = remaining_years.age_from and remaining_years.sex = 'All'
{% endmacro %}

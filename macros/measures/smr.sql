{#
  The standardised mortality ratio: a group's deaths over those it would have had at the reference's rates by age.
  Gives `smr`, and `expected`: deaths, reference_rate, is_by_sex.
#}
{% macro with_smr(source) %}
    with smr_rates as (
        select
            own.*,
            {#- Not list_zip(): where a list of structs is missing, DuckDB 2.0 gives the fields of another row's. #}
            list_transform(coalesce(shared.cells, own.cells), lambda cell, n: {'cell': cell, 'rate': reference.rates[n]})
                as cells_and_rates,
            reference.crude_rate as reference_rate,
            reference.is_by_sex,
            cast(null as double) as reference_variance
        from {{ source }} as own
        left join {{ fact('rebandings') }} as shared
            on shared.comparison = 'smr' and own.group_id = shared.group_id
        left join {{ fact('reference_rates') }} as reference
            on own.whole_sex_id = reference.whole_sex_id and coalesce(shared.layout_id, own.layout_id) = reference.layout_id
    )

    select * from ({{ smr_of('smr_rates') }})
{% endmacro %}

{# Takes groups with cells_and_rates, reference_rate, is_by_sex, and the reference_variance of their expected deaths. #}
{% macro smr_of(source) %}
    with smr_expected as (
        select
            * exclude (cells_and_rates, reference_variance),
            len(cells_and_rates) as shared_bands,
            list_sum([p.cell.population * p.rate.low for p in cells_and_rates]) as expected_min,
            list_sum([p.cell.population * p.rate.high for p in cells_and_rates]) as expected_max,
            list_sum(list_append([p.cell.population_variance * pow(p.rate.high, 2) for p in cells_and_rates], reference_variance))
                as expected_variance,
            list_bool_or([p.rate.low is null and p.cell.population > 0 for p in cells_and_rates]) as lacks_reference
        from {{ source }}
    ),

    smr_sums as (
        select
            * exclude (reference_rate, is_by_sex, shared_bands, expected_min, expected_max, expected_variance, lacks_reference),
            formula.weighted_count(
                deaths_min, deaths_max, 1 / nullif(expected_max, 0), 1 / nullif(expected_min, 0),
                death_weight, formula.dispersion(death_weight, deaths_max, expected_max, expected_variance)) as total,
            coalesce(count_problem, say.no_population_at(no_population_at), case
                when bands = 1 then say.note('no_population_ages', 'The population is not given by age.')
                when shared_bands = 1 then say.no_common_bands()
                when lacks_reference then say.note(
                    'no_reference_rate',
                    'No reference rate for some band: the dataset''s total has none, or --reference-rates do not fit.')
                when expected_min = 0 then say.none_expected()
            end) as problem,
            struct_pack(
                deaths := case when no_population_at is null and shared_bands > 1 and not lacks_reference and has_counts
                    then (expected_min + expected_max) / 2 end,
                reference_rate, is_by_sex) as expected
        from smr_expected
    )

    select * from ({{ with_estimate('smr_sums', 'smr') }})
{% endmacro %}

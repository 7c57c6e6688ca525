{% macro define_adjusted_rate(standard_bands) %}
    create or replace macro adjusted_rate(
        tbl, group_by := cast([] as varchar[]), standard := 'us2000', intervals := 'fay-feuer', confidence_level := 0.95
    ) as table
    with standard_bands as ({{ standard_bands }}),
    {{ pooled_cells(cuts='select age_from from standard_bands') }},
    {{ standardised_cells() }},
    shares as (
        select *, standard_people / sum(standard_people) over (partition by key) * per_100k as w from weighted
    ),
    sums as (
        select
            key,
            formula.weighted_sum(w, deaths_min, deaths_max, age_from, death_weight, dispersion, formula.no_hint()) as total,
            coalesce(min(problem), say.no_standard_at(min(case when standard_people is null then age_from end))) as problem,
            true as has_counts,
            'deaths20' as reliability,
            min(age_from) as age_from,
            max(age_to) as age_to,
            sum(deaths_min / death_weight) as deaths_min,
            sum(deaths_max / death_weight) as deaths_max,
            avg(w * death_weight) as mean_weight,
            avg(pow(w * death_weight, 2)) as mean_square_weight,
            case
                when intervals in ('fay-feuer', 'tiwari', 'dobson') then intervals
                else error('intervals must be fay-feuer, tiwari or dobson.')
            end as ci_method,
            cast(confidence_level as double) as confidence
        from shares
        group by key
    ),
    rates as ({{ estimates('sums') }}),
    result as (
        select
            key, age_from, age_to,
            estimate as rate,
            case
                when ci_method = 'dobson' and variance_low > 0
                    then formula.dobson_lower(low, variance_low, deaths_min, confidence)
                else rates.ci_lower
            end as ci_lower,
            case
                when ci_method = 'dobson' and variance_high > 0
                    then formula.dobson_upper(high, variance_high, deaths_max, confidence)
                when ci_method = 'tiwari'
                    then formula.gamma_upper(high, variance_high, mean_weight, mean_square_weight, confidence)
                else rates.ci_upper
            end as ci_upper,
            low as rate_min,
            high as rate_max,
            se,
            reliable,
            say.also(note, say.too_few_for_method(ci_method, low, deaths_min)) as remark
        from rates
    )
    {{ labelled_result() }};
{% endmacro %}

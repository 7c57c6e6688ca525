{#
  A crude rate, an adjusted rate, an SMR, YPLL and YLL are each a weighted sum of deaths: Σ w d, with variance Σ w² d.
  A count's `dispersion` is its variance for each death: 1, unless it was corrected or its population is a survey's.
#}

{% macro define_weighted_sums() %}
    {# A recorded death counts for `death_weight` after a correction. The population's share is by the delta method. #}
    create or replace macro formula.dispersion(death_weight, deaths, population, population_variance) as
        death_weight + coalesce(deaths * population_variance / nullif(population * population, 0), 0);

    {# What a published total says of a group's hidden counts: see fact_hidden_counts. #}
    create or replace macro formula.no_remainder() as
        cast(null as struct(spare_min double, spare_max double, room double));

    {# One band's part of a weighted sum. A NULL weight means that the band has no population. #}
    create or replace macro formula.term(weight, cell, its_dispersion) as struct_pack(
        w := cast(weight as double), fewest := cell.deaths_min, most := cell.deaths_max, likely := cell.likely,
        age := cell.age_from, death_weight := cell.death_weight, dispersion := its_dispersion);

    {# The sum of a list of terms, at both ends of the hidden counts. #}
    create or replace macro formula.weighted_sum(terms, its_remainder) as struct_pack(
        low := list_sum([t.w * t.fewest for t in terms]),
        high := list_sum([t.w * t.most for t in terms]),
        variance_low := list_sum([t.w * t.w * t.fewest * t.dispersion for t in terms]),
        variance_high := list_sum([t.w * t.w * t.most * t.dispersion for t in terms]),
        top_weight := list_max([t.w * t.death_weight for t in terms]),
        recorded := list_sum([t.fewest / t.death_weight for t in terms]),
        remainder := case when its_remainder is not null then
            case when list_count([t.likely for t in terms]) > 0 then its_remainder end end,
        likely := case when its_remainder is not null then list_sum([t.w * (t.likely - t.fewest) for t in terms]) end,
        hidden := case when its_remainder is not null then [
            struct_pack(weight := t.w, room := t.most - t.fewest, variance := t.w * t.w * t.dispersion)
            for t in list_filter(terms, lambda each_term: each_term.likely is not null)] end,
        no_deaths_at := list_min([case when t.fewest is null then t.age end for t in terms]),
        no_population_at := list_min([case when t.w is null and t.most > 0 then t.age end for t in terms]),
        unweighted_at := list_min([case when t.w is null then t.age end for t in terms]));

    {# The same for one count, whose weight may itself be a range. #}
    create or replace macro formula.weighted_count(fewest, most, w_low, w_high, death_weight, dispersion) as struct_pack(
        low := fewest * w_low,
        high := most * w_high,
        variance_low := fewest * pow(w_low, 2) * dispersion,
        variance_high := most * pow(w_high, 2) * dispersion,
        top_weight := w_high * death_weight,
        recorded := fewest / death_weight,
        remainder := formula.no_remainder(),
        likely := cast(null as double),
        hidden := cast(null as struct(weight double, room double, variance double)[]),
        no_deaths_at := cast(null as integer),
        no_population_at := cast(null as integer),
        unweighted_at := cast(null as integer));

    {# What `deaths` more add to a sum (`weight`) and to its variance, if they fill the hidden bands in the order given. #}
    create or replace macro formula.filled(bands, deaths) as list_reduce(
        list_prepend(struct_pack(weight := 0e0, room := deaths, variance := 0e0), bands),
        lambda added, band: struct_pack(
            weight := added.weight + band.weight * least(added.room, band.room),
            room := added.room - least(added.room, band.room),
            variance := added.variance + band.variance * least(added.room, band.room)));

    {# The least that some hidden bands hold, if the group's other ones take all that they can. #}
    create or replace macro formula.least_spare(its_remainder, own_room) as
        greatest(0, its_remainder.spare_min - (its_remainder.room - own_room));

    {# Mid-range counts give an estimate only where the hidden counts hardly matter to it. #}
    create or replace macro formula.is_firm(middle, low, high, se) as
        coalesce((high - low) / 2 <= greatest(0.01 * abs(middle), se), false);

    {#
      The same for a range of deaths whose cause is in doubt. Few of those are of any one cause, so its estimate is its low end:
      the deaths that are known to be of it. The whole range must then hardly matter.
    #}
    create or replace macro formula.likeliest(low, high, is_cause_in_doubt) as
        case when is_cause_in_doubt then low + 0 * high else (low + high) / 2 end;
    create or replace macro formula.has_estimate(likeliest, low, high, se, is_cause_in_doubt) as
        formula.is_firm(likeliest, low, case when is_cause_in_doubt then 2 * high - low else high end, se);

    {# A count, unless hidden ones leave a range. #}
    create or replace macro formula.exactly(fewest, most) as case when fewest = most then fewest end;

    {# NCHS's rule of 2023 (Vital and Health Statistics 2(200)) also limits the width of the 95% interval. #}
    create or replace macro formula.is_reliable(reliability, deaths, relative_width) as case reliability
        when 'nchs2023' then deaths > 10 - 1e-9 and coalesce(relative_width <= 1.6, true)
        else deaths > 20 - 1e-9
    end;
{% endmacro %}

{#
  Turns a weighted sum into an estimate with gamma limits, as the struct column `name`.

  Takes  total     a weighted_sum() or weighted_count(). It is used up, as is
         problem   NULL, or the note that says why there is no result
         has_counts (false for rates that came without counts, and so have no variance), is_cause_in_doubt, confidence, reliability
  Gives  estimate, se, low, high, ci_lower, ci_upper, reliable, note; and middle, variance_low and variance_high

  `known_limits` may give the two limits where they need not be computed.
#}
{% macro with_estimate(source, name, known_limits=none) %}
    with sum_checked as (
        select
            * replace (
                coalesce(
                    problem,
                    say.no_deaths_at(total.no_deaths_at),
                    say.no_population_at(total.no_population_at),
                    case when total.low is null or total.high is null then say.no_population() end
                ) as problem),
            {#- A published total's remainder fills the lightest hidden bands for the low end, and the heaviest for the high. #}
            case when total.remainder is not null then formula.filled(
                list_sort(total.hidden),
                formula.least_spare(total.remainder, list_sum([each_band.room for each_band in total.hidden]))) end as lightest,
            case when total.remainder is not null then
                formula.filled(list_reverse_sort(total.hidden), total.remainder.spare_max) end as heaviest
        from {{ source }}
    ),

    sum_ends as (
        select
            * exclude (lightest, heaviest),
            case when problem is null then total.low + coalesce(lightest.weight, 0) end as low,
            case when problem is null then coalesce(total.low + heaviest.weight, total.high) end as high,
            case when problem is null and has_counts then total.variance_low + coalesce(lightest.variance, 0) end
                as variance_low,
            case when problem is null and has_counts then
                coalesce(total.variance_low + heaviest.variance, total.variance_high) end as variance_high
        from sum_checked
    ),

    sum_limits as (
        select
            *,
            case when problem is null then coalesce(total.low + total.likely, formula.likeliest(low, high, is_cause_in_doubt)) end as middle,
            sqrt(formula.likeliest(variance_low, variance_high, is_cause_in_doubt)) as middle_se,
            formula.has_estimate(middle, low, high, middle_se, is_cause_in_doubt) as is_firm,
            coalesce(
                {{ known_limits ~ ',' if known_limits }}
                formula.fay_feuer_limits(low, variance_low, high, variance_high, total.top_weight, confidence)) as limits
        from sum_ends
    )

    select
        * exclude (total, problem, low, high, variance_low, variance_high, middle, middle_se, is_firm, limits),
        struct_pack(
            estimate := case when is_firm then middle end,
            se := case when is_firm then middle_se end,
            low, high, middle, variance_low, variance_high,
            ci_lower := limits[1],
            ci_upper := limits[2],
            reliable := case when has_counts and total.no_deaths_at is null then formula.is_reliable(
                reliability, total.recorded, formula.width_at_95(limits[1], limits[2], confidence) / nullif(middle, 0)) end,
            note := coalesce(problem, say.also(
                say.of_range(low, high, is_firm, total.remainder is not null, is_cause_in_doubt),
                say.note('empty_band', 'The band from age ' || total.unweighted_at || ' has no deaths and no population, and adds nothing.')
            ))
        ) as {{ name }}
    from sum_limits
{% endmacro %}

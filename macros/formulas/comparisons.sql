{#
  Limits of a difference or a ratio from the limits of its two sides (Zou and Donner 2008; Donner and Zou 2012).
  They stay valid at small counts, because the sides' limits do.
  `a` and `b` are estimates, with low, high, ci_lower and ci_upper. `r` is their correlation.
  A lower limit sets `a` at the low end of its hidden counts against `b` at the high end.
#}
{% macro define_comparisons() %}
    {# What the estimates of all measures have in common. #}
    create or replace macro formula.figure(e) as struct_pack(
        estimate := e.estimate, se := e.se, low := e.low, high := e.high, ci_lower := e.ci_lower, ci_upper := e.ci_upper,
        reliable := e.reliable, note := e.note);

    create or replace macro formula.no_figure(reason) as struct_pack(
        {%- for field in ['estimate', 'se', 'low', 'high', 'ci_lower', 'ci_upper'] %}
        {{ field }} := cast(null as double),
        {%- endfor %}
        reliable := cast(null as boolean), note := cast(reason as struct(words varchar, codes varchar)));

    {# The weighted cells of a group, each with the covariance of its rate and that of a group that contains it. #}
    create or replace macro formula.covariance_terms(part, whole) as case when part is not null then [
        struct_insert(band_pair.own, covariance := case when band_pair.own.age_to = band_pair.theirs.age_to then
            band_pair.own.deaths_min * band_pair.own.per_100k * band_pair.theirs.per_100k end)
        for band_pair in formula.side_by_side(part, whole)] end;

    {# A group's people for each of its reference's, by band. Its expected deaths have the error of both populations. #}
    create or replace macro formula.exposed_bands(its_cells, their_cells) as [
        struct_pack(
            own := p.own,
            theirs := p.theirs,
            exposure := case when p.own.population = 0 then 0 else p.own.population / nullif(p.theirs.population, 0) end,
            dispersion := formula.dispersion(
                formula.dispersion(p.theirs.death_weight, p.theirs.deaths_max, p.theirs.population, p.theirs.population_variance),
                p.theirs.deaths_max, p.own.population, p.own.population_variance))
        for p in formula.side_by_side(its_cells, their_cells)];

    create or replace macro formula.counts_of(cell) as
        struct_pack(fewest := cell.deaths_min, most := cell.deaths_max, death_weight := cell.death_weight);

    create or replace macro formula.margin_below(a) as a.low - a.ci_lower;
    create or replace macro formula.margin_above(b) as b.ci_upper - b.high;

    {# The margin, or the standard error, of a difference from those of its sides. #}
    create or replace macro formula.joint_margin(m, n, r) as sqrt(abs(m * m + n * n - 2 * r * m * n));

    create or replace macro formula.difference_lower(a, b, r) as
        a.low - b.high - formula.joint_margin(formula.margin_below(a), formula.margin_above(b), r);
    create or replace macro formula.difference_upper(a, b, r) as -formula.difference_lower(b, a, r);

    {# The smaller x for which p x² - 2 q x + s = 0. #}
    create or replace macro formula.smaller_root(p, q, s) as s / nullif(q + sqrt(abs(q * q - p * s)), 0);

    {# The ratio x at which the lower limit of a - x b is zero. #}
    create or replace macro formula.ratio_lower(a, b, r) as case
        when a.ci_lower = 0 and b.ci_upper is not null then 0
        else formula.smaller_root(
            b.ci_upper * (2 * b.high - b.ci_upper),
            a.low * b.high - r * formula.margin_below(a) * formula.margin_above(b),
            a.ci_lower * (2 * a.low - a.ci_lower))
    end;
    create or replace macro formula.ratio_upper(a, b, r) as 1 / nullif(formula.ratio_lower(b, a, r), 0);

    {# Hidden counts leave the correlation in doubt. Taking none gives the wider interval. #}
    create or replace macro formula.correlation(covariance, spread) as
        least(1, coalesce(covariance / nullif(spread, 0), 0));

    {# Two periods that have `shared_part` of their time in common are taken to share that part of the fewer deaths. #}
    create or replace macro formula.overlap_correlation(shared_part, se, other_se) as
        case when se * other_se > 0 then shared_part * least(se, other_se) / greatest(se, other_se) else 0 end;

    {# Read from the limits of the difference, so that it is under 0.05 exactly where the 95% interval is clear of zero. #}
    create or replace macro formula.p_value(a, b, lower_limit, upper_limit, z) as [
        formula.normal_tails(z * least(abs(margins_from_zero), 1e3)) + 0 * margins_from_zero
        for margins_from_zero in [case
            when lower_limit is null then null
            when a.low - b.high > 1e-9 * abs(a.low) then (a.low - b.high) / greatest(a.low - b.high - lower_limit, 1e-300)
            when a.high - b.low < -1e-9 * abs(b.low) then (a.high - b.low) / greatest(upper_limit - a.high + b.low, 1e-300)
            when a.estimate - b.estimate is not null then 0
        end]][1];

    {# A gap between two groups, times `factor`, as a figure that can itself be compared. #}
    create or replace macro formula.gap_figure(its_estimate, its_low, its_high, its_lower, its_upper, factor, is_reliable, remark) as struct_pack(
        estimate := its_estimate * factor, se := (its_upper - its_lower) * factor / 4, low := its_low * factor, high := its_high * factor,
        ci_lower := its_lower * factor, ci_upper := its_upper * factor, reliable := is_reliable, note := remark);

    {#
      -1, 0 or 1 as a ratio is under, at or over 1. One without an estimate has a side if its whole range does.
      Rounded, so that equal rates do not land on a side by floating-point error.
    #}
    create or replace macro formula.side_of_one(ratio, low, high) as
        sign(round(coalesce(ratio, case when low > 1 then low when high < 1 then high end) - 1, 12));
{% endmacro %}

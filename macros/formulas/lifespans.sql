{#
  The spread of the ages at death in a life table (van Raalte and Caswell 2013). docs/methods.md has the formulas.
  The five statistics of a list are always e_dagger, sd, gini, iqr and median_age.
#}
{% macro define_lifespans() %}
    {# The years left in the open band are taken as Weibull, with a shape that grows with their mean, as it does in full life tables. #}
    create or replace macro formula.open_band_shape(ex) as 1 + 0.08 * ex;

    {#
      Each band of a life table as a part `p` of those alive at its first age, who die at the mean age `y` and lose `lost` years each.
      `inner_variance` and `inner_distance` are the variance of their ages, and the mean distance between two of them.
    #}
    create or replace macro formula.dying_bands(life_table) as list_transform(life_table, lambda r, i: struct_pack(
        age_from := r.age_from,
        width := formula.closed_end(r.age_to) - r.age_from,
        deaths := r.deaths,
        ex := coalesce(r.ex, 0),
        alive := r.survivors / life_table[1].survivors,
        p := r.survivors * r.qx / life_table[1].survivors,
        y := case when r.age_to = formula.open_age() then r.age_from + coalesce(r.ex, 0) else r.age_to - r.unlived end,
        lost := coalesce(case when r.age_to = formula.open_age() then r.ex / formula.open_band_shape(r.ex)
            else r.ex + (1 - r.unlived / (r.age_to - r.age_from)) * (coalesce(life_table[i + 1].ex, 0) - r.ex) end, 0),
        inner_variance := coalesce(case when r.age_to = formula.open_age() then r.ex * r.ex * (
            gamma(1 + 2 / formula.open_band_shape(r.ex)) / pow(gamma(1 + 1 / formula.open_band_shape(r.ex)), 2) - 1) end, 0),
        inner_distance := coalesce(
            case when r.age_to = formula.open_age() then 2 * r.ex * (1 - pow(2, -1 / formula.open_band_shape(r.ex))) end, 0)));

    {# The age at which a share is still alive, by a monotone cubic through the bands' ends. NULL in the open band. #}
    create or replace macro formula.age_reached_by(bands, share) as [
        here.band.age_from + here.band.width * (
            here.u * here.u * (3 - 2 * here.u)
            + here.u * (1 - here.u) * ((1 - here.u) * here.slopes[1] - here.u * here.slopes[2]))
        for here in [
            struct_pack(
                band := bands[k],
                u := (bands[k].alive - share) / bands[k].p,
                slopes := [
                    coalesce(least(3, (1 + other.width * bands[k].p / (bands[k].width * greatest(other.p, 1e-12))) / 2) + 0 * other.width, 1)
                    for other in [bands[k - 1], bands[k + 1]]])
            for k in [len(list_filter(bands, lambda each: each.alive > share))]]
    ][1];

    {# For each life table of a list: its dying_bands(), their mean age, their quartiles and the five statistics. #}
    create or replace macro formula.lifespans(life_tables) as [
        struct_insert(d, statistics := [
            list_sum([b.p * b.lost for b in d.bands]),
            sqrt(list_sum([b.p * (pow(b.y - d.mean, 2) + b.inner_variance) for b in d.bands])),
            list_sum([b.p * (b.y * (1 - 2 * b.alive + b.p) + b.p * b.inner_distance / 2) for b in d.bands]) / d.mean,
            d.quartiles[3] - d.quartiles[1],
            d.quartiles[2]])
        for d in [
            struct_pack(
                bands := its_bands,
                mean := list_sum([b.p * b.y for b in its_bands]),
                quartiles := [formula.age_reached_by(its_bands, still_alive) for still_alive in [0.75e0, 0.5e0, 0.25e0]])
            for its_bands in [formula.dying_bands(t) for t in life_tables]]];

    {# The years that a quartile moves, for each further year of life expectancy that a lower rate in the band `b` gives. #}
    create or replace macro formula.quartile_slope(b, share, density) as case
        when b.alive <= share then 0
        else least(share / (b.alive - b.p), (b.alive - share) / b.p) / density / b.gain
    end;

    {#
      The same for the five statistics of one of lifespans(), as a list for each band. A band's part of the variance of life
      expectancy, times the square of this, is its part of theirs.
    #}
    create or replace macro formula.lifespan_slopes(d) as [
        [
            case when b.width is null then [
                1 / pow(formula.open_band_shape(b.ex), 2) - ln(greatest(b.p, 1e-12)),
                (b.y - d.mean + b.inner_variance / nullif(b.ex, 0)) / d.statistics[2],
                (1 - b.p + b.p * b.inner_distance / 2 / nullif(b.ex, 0) - d.statistics[3]) / d.mean,
                0, 0
            ] when b.alive - b.p > 1e-12 then [
                (b.later_lost + b.p * b.lost / 2) / ((b.alive - b.p / 2) * b.lost) - ln(b.alive - b.p / 2) - 1,
                (b.later_squares / (b.alive - b.p) - pow(b.y - d.mean, 2)) / (2 * d.statistics[2] * b.gain),
                ((b.later_distance / (b.alive - b.p) - b.distance) / b.gain - d.statistics[3]) / d.mean,
                formula.quartile_slope(b, 0.25, densities[3]) - formula.quartile_slope(b, 0.75, densities[1]),
                formula.quartile_slope(b, 0.5, densities[2])
            ] else [0, 0, 0, 0, 0] end
            for b in [
                list_transform(placed, lambda own, i: struct_insert(
                    own,
                    gain := placed[i + 1].age_from + placed[i + 1].ex - own.y,
                    later_lost := list_sum([x.p * x.lost for x in placed[i + 1:]]),
                    later_squares := list_sum([x.p * (pow(x.y - d.mean, 2) + x.inner_variance) for x in placed[i + 1:]]),
                    later_distance := list_sum([x.p * x.distance for x in placed[i + 1:]])))
                {#- `distance` is the mean distance from its age to that of any death. #}
                for placed in [[
                    struct_insert(own, distance := list_sum([x.p * abs(x.y - own.y) for x in d.bands]) + own.p * own.inner_distance)
                    for own in d.bands]]
            ][1]
        ]
        {#- The deaths for each year of age near each quartile. #}
        for densities in [[
            list_sum([x.p for x in near]) / list_sum([x.width for x in near])
            for near in [
                list_filter(d.bands, lambda x: x.age_from < quartile + 2.5 and x.age_from + x.width > quartile - 2.5)
                for quartile in d.quartiles]]]
    ][1];

    {#
      The adult age with the most deaths, between the bands on either side (Kannisto 2001), with the span of the bands whose
      deaths are not clearly fewer. `adult` lists the closed bands of adults, with their `density`. NULL where that span reaches their end.
    #}
    create or replace macro formula.modal_age(adult, margin) as [
        case when peak.rivals[-1].age_from < adult[-1].age_from and peak.rivals[1].age_from > adult[1].age_from then struct_pack(
            estimate := peak.band.age_from + peak.band.width * peak.rise / (peak.rise + peak.fall),
            ci_lower := cast(peak.rivals[1].age_from as double),
            ci_upper := cast(peak.rivals[-1].age_from + peak.rivals[-1].width as double)) end
        for peak in [
            struct_pack(
                band := adult[k],
                rise := adult[k].density - adult[k - 1].density,
                fall := adult[k].density - adult[k + 1].density,
                rivals := list_filter(adult, lambda x: x.density >= adult[k].density * (1 - margin * sqrt(2 / greatest(adult[k].deaths, 1e-9)))))
            for k in [list_position([x.density for x in adult], list_max([x.density for x in adult]))]]
    ][1];
{% endmacro %}

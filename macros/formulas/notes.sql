{#
  A note is a struct of `words` for the reader and `codes` for programs, or NULL where it does not apply.
  The seed note_codes lists the codes.
#}
{% macro define_notes() %}
    create or replace macro say.note(code, sentence) as
        case when sentence is not null then struct_pack(words := sentence, codes := code) end;

    {# Two notes as a mart's two columns, and as one note. #}
    create or replace macro say.words(a, b) as coalesce(a.words || ' ' || b.words, a.words, b.words);
    create or replace macro say.codes(a, b) as coalesce(a.codes || ' ' || b.codes, a.codes, b.codes);
    create or replace macro say.all_of(notes) as say.note(
        list_aggregate([n.codes for n in notes], 'string_agg', ' '), list_aggregate([n.words for n in notes], 'string_agg', ' '));
    create or replace macro say.also(a, b) as say.note(say.codes(a, b), say.words(a, b));

    create or replace macro say.each_once(notes) as say.all_of(list_filter(notes, lambda one, place: list_position(notes, one) = place));

    create or replace macro say.without(whole, part) as case when part is null then whole else say.note(
        trim(replace(whole.codes, part.codes, '')), nullif(trim(replace(whole.words, part.words, '')), '')) end;

    {# Whom a note is about: "2019: No population." #}
    create or replace macro say.about(subject, n) as say.note(n.codes, subject || ': ' || n.words);

    create or replace macro say.of_reference(n) as say.note('of_reference ' || n.codes, 'Reference group: ' || n.words);

    {# A comparison's note: that of the side without an estimate, else of either. #}
    create or replace macro say.compared(own, other) as case
        when own.estimate is null then own.note
        when other.estimate is null or own.note is null
            or (contains(other.note.codes, 'doubtful_interval') and not contains(own.note.codes, 'doubtful_interval')) then say.of_reference(other.note)
        else own.note
    end;

    {# The same for a group in two periods, and what is to be borne in mind of either. #}
    create or replace macro say.compared_in_time(own, other, other_period) as case
        when say.compared(own, other) is not distinct from own.note then own.note
        else say.about(other_period, other.note)
    end;
    create or replace macro say.caveats_in_time(own, other, other_period) as say.also(
        own, case when not list_has_all(string_split(coalesce(own.codes, ''), ' '), string_split(other.codes, ' '))
            then say.about(other_period, other) end);

    create or replace macro say.too_early() as say.note(
        'too_early', 'It is too early to tell: the deaths that are still to be counted could undo this change.');

    create or replace macro say.bands_differ() as
        say.note('bands_differ', 'The age bands differ between periods. Give them the same ones.');

    create or replace macro say.unlike_counts() as say.note(
        'unlike_counts', 'Counts of different people or lengths of time are not tested. Compare their yearly rates.');

    create or replace macro say.unlike_rates() as say.note(
        'not_per_year', 'Only one of the periods has rates per year, so their rates do not compare. Use --annualise.');

    {# The note of a row that holds a count of years, its crude rate and its adjusted rate. Nothing is said twice. #}
    create or replace macro say.years_lost(counts, adjusted) as case
        when counts.note is null and counts.rate_problem is null then adjusted.note
        else say.all_of([adjusted.note, nullif(counts.note, adjusted.note), nullif(counts.rate_problem, adjusted.note)])
    end;

    create or replace macro say.no_population() as
        say.note('no_population', 'No population. Add one with the same labels and period.');

    create or replace macro say.no_deaths_at(age) as say.note('no_death_count',
        'No death count for the band from age ' || age
        || ', here or in a part of this group. Add the missing rows, with 0 where nobody died.');

    create or replace macro say.no_population_at(age) as say.note('no_band_population', case
        when age = 85 then 'No population from age 85. WONDER leaves it out of single-year and five-year exports:'
            || ' add an export by ten-year age groups for the 85+ population, or use --ages 0-84.'
        else 'No population for the band from age ' || age
            || ', here or in a part of this group. Add it, or restrict the ages with --ages.'
    end);

    create or replace macro say.no_standard_at(age) as say.note('standard_not_cut',
        'The standard cannot be cut where the data is, in the band from age ' || age
        || '. Choose a finer standard, or other --ages.');

    create or replace macro say.no_common_bands() as
        say.note('no_ages', 'The groups that are compared have no age bands in common. Give them the same ones.');

    {# A rebanded group's id is negative: see int_rebandings. #}
    create or replace macro say.shared_bands(measured_id) as case when measured_id < 0 then say.note('shared_bands',
        'Figures weighted by age are compared in the wider age bands that all sides share.') end;

    create or replace macro say.comparison(is_official, is_reference_official, least_id) as say.also(
        case when is_official != is_reference_official then say.note(
            'mixed_rates', 'Only one of the group and its reference is at official rates, so they do not compare fairly.') end,
        say.shared_bands(least_id));

    create or replace macro say.provisional(is_filling, has_pending_causes) as case
        when is_filling and has_pending_causes then say.note(
            'provisional pending_causes', 'Provisional: deaths are still being registered, and some have no cause yet.')
        when is_filling then say.note('provisional', 'Provisional: deaths are still being registered.')
        when has_pending_causes then say.note('provisional pending_causes', 'Provisional: some deaths have no cause yet.')
    end;

    {# A note about all causes, with what a single cause adds to it. #}
    create or replace macro say.with_provisional(remark, of_cause) as case
        when of_cause is null or contains(remark.codes, of_cause.codes) then remark
        when contains(remark.codes, 'provisional') then say.also(remark, say.note('pending_causes', 'Some deaths have no cause yet.'))
        else say.also(remark, of_cause)
    end;

    create or replace macro say.needs_counts() as say.note('needs_counts', 'A count needs a population.');

    create or replace macro say.no_births() as say.note('no_births', 'No births. Add them with the same labels and period.');
    create or replace macro say.partial_births() as say.note('partial_period', 'The period is incomplete, and its births may not be.');

    create or replace macro say.zero_population() as say.note('zero_population', 'The population is zero.');

    create or replace macro say.no_young_ages() as
        say.note('no_young_ages', 'The data has no ages under the YPLL age.');

    create or replace macro say.none_expected() as
        say.note('none_expected', 'No deaths are expected at the reference''s rates.');

    {# A range with no upper end is a range too. Ends that differ only by rounding error are none. #}
    create or replace macro say.hidden(low, high, is_firm, fits_total) as case
        when low is null or high - low <= 1e-12 * abs(low) then null
        when is_firm then say.note('hidden_mid_range', case
            when fits_total then 'Hidden counts are spread to fit the published total; the interval covers their whole range.'
            else 'Hidden counts enter at mid-range; the interval covers their whole range.'
        end)
        else say.note(
            'hidden_range', 'Hidden counts leave only a range. Pool years or use wider age bands for an estimate.')
    end;

    {# The same, where the range may be of deaths whose cause is in doubt. #}
    create or replace macro say.of_range(low, high, is_firm, fits_total, is_cause_in_doubt) as case
        when not is_cause_in_doubt then say.hidden(low, high, is_firm, fits_total)
        when low is null or high - low <= 1e-12 * abs(low) then null
        when is_firm then say.note(
            'known_causes', 'Only the deaths known to be of this cause count; the interval also covers those whose cause is in doubt.')
        else say.note('hidden_range', 'Some deaths have no cause yet, too coarse a one, or no age where the cause needs one, so there is only a range.')
    end;

    create or replace macro say.doubtful(figure, reason) as
        say.note('doubtful_interval', 'The interval of ' || figure || ' cannot be trusted: ' || reason || '.');

    {# With no deaths, Dobson's method gives way to Fay and Feuer's. #}
    create or replace macro say.too_few_for_method(ci_method, rate, deaths) as case
        when deaths < 20 and ((ci_method = 'tiwari' and rate >= 0) or (ci_method = 'dobson' and rate > 0))
            then say.doubtful('this method', 'under 20 deaths, use fay-feuer')
    end;

    create or replace macro say.too_long(deaths) as say.note('implausible',
        'No population lives so long, so there is no figure. Most likely ' || case
            when deaths < 500 then 'the deaths are too few to tell.'
            else 'deaths are missing, or the population is too large.'
        end);

    create or replace macro say.too_short(deaths) as say.note('implausible', case
        when deaths < 500 then 'No population lives so briefly. Most likely the deaths are too few to tell.'
        else 'No population today lives so briefly. Unless it is historical, most likely the population is too small.' end);
    create or replace macro say.turned(joinpoints) as case when joinpoints > 0 then say.note('trend_turned',
        'The trend turned, so one straight line misleads: see trend_segments.') end;

    create or replace macro say.wider_bands(is_spread) as case when is_spread then say.note('wider_cause_bands',
        'The cause has wider age bands than all causes; its share of deaths is taken as even within them.') end;

    create or replace macro say.ages(age_from, age_to) as age_from || case
        when age_to = formula.open_age() then '+'
        when age_to > age_from + 1 then '-' || (age_to - 1)
        else ''
    end;

    {# A group's labels in words: "2019, Ohio, Female". #}
    create or replace macro say.group_name(labels) as
        coalesce(list_aggregate(list_filter(labels, lambda each: each != 'All'), 'string_agg', ', '), 'All');

    {# Aggregates labels into "A, B, C, D and 7 more". #}
    create or replace macro say.some_of(label) as
        list_aggregate(list_slice(list_sort(list(distinct label)), 1, 4), 'string_agg', ', ')
        || case when count(distinct label) > 4 then ' and ' || (count(distinct label) - 4) || ' more' else '' end;
{% endmacro %}

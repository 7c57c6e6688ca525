{#
  ICD codes as numbers, so that a cause is a list of ranges, each with `low` and `high`. A code stands for all of its
  subdivisions. python/lifegap/read/values/icd.py reads the same text in files.
#}
{% macro define_codes() %}
    {%- set code = '(?:[A-Z]\\d\\d\\d?(?:\\.\\d{1,2})?|\\d{1,3}(?:\\.\\d{1,2})?)' %}
    {%- set range = code ~ '(?:-(?:' ~ code ~ '|\\.\\d))?' %}

    {# `filler` is '0' for a code's first subdivision, and '9' for its last. #}
    create or replace macro formula.code_number(code, filler) as [
        10000 * (instr('0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ', plain[1]) - 1) + try_cast(plain[2:] as integer)
        for plain in [rpad(regexp_replace(regexp_replace(code, '^(\d\d?)(\.|$)', '00\1.'), '^0*(\d{3})\.|\.', '\1'), 5, filler)]
    ][1];
    create or replace macro formula.code_span(code) as
        [{'low': formula.code_number(code, '0'), 'high': formula.code_number(code, '9')}];

    create or replace macro formula.plain_codes(text) as trim(regexp_replace(replace(upper(text), '–', '-'), '[\s*]', '', 'g'), ',;');
    create or replace macro formula.are_codes(text) as regexp_full_match(formula.plain_codes(text), '{{ range }}(?:[,;]{{ range }})*');

    {# Of text such as I00-I09,I11,162.2-.9. A range that ends before it starts is NULL. #}
    create or replace macro formula.listed_ranges(text) as [
        case when span.low <= span.high then span end for span in [
            {
                'low': formula.code_number(ends[1], '0'),
                'high': formula.code_number(
                    case when ends[-1][1] = '.' then split_part(ends[1], '.', 1) else '' end || ends[-1], '9')
            } for ends in [string_split(item, '-') for item in regexp_split_to_array(formula.plain_codes(text), '[,;]')]]];

    {# The same codes, with none in two ranges. #}
    create or replace macro formula.code_ranges(text) as [
        list_filter(
            list_transform(sorted, lambda own, n: {
                'low': greatest(own.low, 1 + list_max([earlier.high for earlier in sorted[:n - 1]])), 'high': own.high}),
            lambda rest: rest.low <= rest.high)
        for sorted in [list_sort(formula.listed_ranges(text))]
    ][1];

    create or replace macro formula.code_count(ranges) as list_sum([counted.high - counted.low + 1 for counted in ranges]);
    create or replace macro formula.shared_codes(one, other) as list_sum([
        list_sum([greatest(0, least(x.high, y.high) - greatest(x.low, y.low) + 1) for y in other]) for x in one]);

    {# Both revisions have codes that start with E or V, so those tell nothing. #}
    create or replace macro formula.is_icd9(text) as case
        when regexp_matches(text, '(^|[,;\s])\d') then true
        when regexp_matches(text, '(?i)(^|[,;\s])[A-DF-UW-Z]\d') then false
    end;
{% endmacro %}

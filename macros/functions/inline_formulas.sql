{#
  DuckDB looks up the names in a function in its caller's database, where an attached warehouse's formulas are not
  found. So the analysts' functions are stored with each call of a formula replaced by that formula's body.
#}

{# The stored formulas by name, each with its parameters and its body. #}
{% macro formulas_by_name() %}
    {%- set pattern = "create or replace macro ([\\w.]+)\\(([^)]*)\\) as\\s((?:'[^']*'|[^';])*);" -%}
    {%- set found = {} -%}
    {%- for name, parameters, body in modules.re.findall(pattern, store_formulas()) -%}
        {%- do found.update({name: {'parameters': modules.re.findall('\\w+', parameters), 'body': body}}) -%}
    {%- endfor -%}
    {%- do return(found) -%}
{% endmacro %}

{# `sql` with its calls of `formulas` written out, and each name in `values` replaced by the SQL given for it. #}
{% macro inline_formulas(sql, formulas, values={}) %}
    {#- A token is a string, a name with its bracket, a name that is being set, one of `values`, a bracket, a comma, or a run
        of anything else. Long runs keep the loop short. #}
    {%- set names = '|'.join(values) or '(?!)' -%}
    {%- set tokens = modules.re.findall(
        "'[^']*'|[\\w.]+\\(|\\w+ :=|(?:" ~ names ~ ")\\b|[][(){},]"
        ~ "|(?:(?![\\w.]+\\(|\\w+ :=|(?:" ~ names ~ ")\\b)(?:\\.?\\w+|[^][(){},']))+",
        modules.re.sub('\\n\\s*', ' ', sql)) -%}
    {#- The brackets that are open, each with its arguments so far. An argument is a list of tokens. #}
    {%- set brackets = [{'arguments': [[]]}] -%}
    {%- for token in tokens -%}
        {%- if token[-1] in '([{' -%}
            {%- do brackets.append({'opening': token, 'arguments': [[]]}) -%}
        {%- elif token in (')', ']', '}') -%}
            {%- set bracket = brackets.pop() -%}
            {%- set arguments = bracket.arguments | map('join') | list -%}
            {%- set called = formulas.get(bracket.opening[:-1]) -%}
            {%- do brackets[-1].arguments[-1].append(
                '(' ~ inline_formulas(called.body, formulas, dict(zip(called.parameters, arguments))) ~ ')' if called
                else bracket.opening ~ arguments | join(',') ~ token) -%}
        {%- elif token == ',' -%}
            {%- do brackets[-1].arguments.append([]) -%}
        {%- else -%}
            {%- do brackets[-1].arguments[-1].append('(' ~ values[token] ~ ')' if token in values else token) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- do return(brackets[0].arguments | map('join') | join(',')) -%}
{% endmacro %}

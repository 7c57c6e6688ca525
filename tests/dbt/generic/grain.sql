{# No two rows share their key, and no label of a group is NULL. #}
{% test grain(model, key=[], of_group=false, of_other_group=false) %}
{{- only_in_own_project() }}
{%- set labels = ['dataset'] + dimensions() if of_group else [] -%}
{%- set others = [] -%}
{%- for dimension in social_dimensions() if of_other_group %}{% do others.append('other_' ~ dimension) %}{% endfor %}
select {% for column in labels + others + key %}{{ identifier(column) }}, {% endfor %}count(*) as copies
from {{ model }}
group by all
having count(*) > 1{% for column in labels + others %} or {{ identifier(column) }} is null{% endfor %}
{% endtest %}

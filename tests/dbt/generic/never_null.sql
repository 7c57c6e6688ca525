{% test never_null(model, column_name) %}
{{- only_in_own_project() }}
select * from {{ model }} where {{ column_name }} is null
{% endtest %}

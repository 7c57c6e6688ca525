-- What a plain dbt run asks the readers for: the project's folder, its variables and the user's models.
{% if target.name == 'lifegap_staged' %}{{ config(enabled=false) }}{% endif %}

select {{ literal(tojson(intake_request())) }} as request

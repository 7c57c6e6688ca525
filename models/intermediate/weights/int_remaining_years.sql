-- The years that a death in each band loses.
{{ remaining_years(ref('int_layouts'), ref('fact_life_tables')) }}

-- The files that each dataset was read from.
{{ input_table('sources') }}

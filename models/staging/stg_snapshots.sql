-- A list's deaths by month and cause, as they stood on the day of each extract, and as they were registered.
{{ input_table('snapshots') }}

{#
  A formula of a few numbers is a DuckDB function in the schema `formula`, and a shared sentence one in `say`.
  The models and the analysts' functions both call them. They are stored in the warehouse, which DuckDB 1.x must
  be able to open, so they do not use if(). They are not part of the public interface.
#}
{% macro store_formulas() %}
    create schema if not exists formula;
    create schema if not exists say;
    {{ define_distributions() }}
    {{ define_ages() }}
    {{ define_bands() }}
    {{ define_dates() }}
    {{ define_codes() }}
    {{ define_notes() }}
    {{ define_weighted_sums() }}
    {{ define_intervals() }}
    {{ define_comparisons() }}
    {{ define_years_lost() }}
    {{ define_life_tables() }}
    {{ define_lifespans() }}
    {{ define_ages_at_death() }}
    {{ define_decompositions() }}
    {{ define_places() }}
    {{ define_checks() }}
    {{ define_ids() }}
    {{ define_official_rates() }}
    {{ define_unknown_ages() }}
    {{ define_weighted_cells() }}
    {{ define_cause_cells() }}
{% endmacro %}

name: lifegap
version: 0.3.0
profile: lifegap
require-dbt-version: [">=1.11.0", "<1.12.0"]

test-paths: [tests/dbt]

# Another project can refer only to the models that are marked public.
restrict-access: true

flags:
  send_anonymous_usage_stats: false
  # The hook refuses a warehouse in which dbt would replace the user's tables.
  skip_nodes_if_on_run_start_fails: true

on-run-start:
  - "{{ lifegap.prepare_warehouse() }}"

models:
  lifegap:
    +materialized: lifegap_table
    # The steps on the way to the facts and the marts. `lifegap build` keeps them in memory (see profiles/).
    staging: &steps
      +schema: staging
      +tags: [step]
      +database: "{{ 'work' if target.name == 'lifegap_staged' else target.database }}"
    intermediate: &intermediate
      <<: *steps
      +schema: intermediate
    checks: *intermediate
    fits: *intermediate
    facts:
      +schema: lifegap_facts
    functions:
      +materialized: lifegap_statements
    marts:
      +access: public
      +persist_docs: {relation: true, columns: true}
      views:
        +materialized: lifegap_view
        +pre-hook: "{{ lifegap.depend_on_every_fact() }}"
    bi:
      +access: public
      +materialized: lifegap_view
      +pre-hook: "{{ lifegap.depend_on_every_fact() }}"
      +schema: bi
      +persist_docs: {relation: true}

seeds:
  lifegap:
    +schema: seeds
    +database: "{{ 'work' if target.name == 'lifegap_staged' else target.database }}"
    reference:
      +tags: [reference]
    examples:
      +tags: [examples]
      +post-hook: "{{ lifegap.mark_as_step() }}"

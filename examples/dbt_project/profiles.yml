health_department:
  target: dev
  outputs:
    dev: {type: duckdb, path: health.duckdb, schema: dev, threads: 2}
    prod: {type: duckdb, path: health.duckdb, schema: prod, threads: 2}

database_name: lifegap
sqlalchemy_uri: duckdb:///published.duckdb?access_mode=read_only
expose_in_sqllab: false
allow_dml: false
allow_csv_upload: false
extra: {}
uuid: 2f99cac8-4ea7-5672-b484-03b759f4f18e
version: 1.0.0

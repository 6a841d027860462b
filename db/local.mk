nobase_pkginclude_HEADERS += db/database.h

libvodemu_la_SOURCES += \
	db/connection.c \
	db/connection.h \
	db/format.c \
	db/format.h \
	db/load.c \
	db/merge.c \
	db/open.c \
	db/open.h \
	db/query.c \
	db/query.h \
	db/records.c \
	db/records.h \
	db/store.c \
	db/store.h \
	db/tables.c \
	db/tables.h

# In order: the nth makes format n.
DB_MIGRATIONS = db/migrations/001.sql db/migrations/002.sql
# Each is a named query; its first line says what it shows.
DB_QUERIES = \
	db/queries/busiest-hours.sql \
	db/queries/cache-balance.sql \
	db/queries/policy-comparison.sql

nodist_libvodemu_la_SOURCES += db/migration_assets.c db/query_assets.c db/statement_assets.c
db/query_assets.c: $(DB_QUERIES)
	$(EMBED) vod_db_queries
db/migration_assets.c: $(DB_MIGRATIONS)
	$(EMBED) vod_db_migrations
db/statement_assets.c: db/statements.sql
	$(EMBED) vod_db_statements

EXTRA_DIST += $(DB_MIGRATIONS) $(DB_QUERIES) db/statements.sql

check_PROGRAMS += tests/db/test_database tests/db/test_faults
tests_db_test_database_SOURCES = tests/db/test_database.c tests/db/sample.c tests/db/sample.h
tests_db_test_faults_SOURCES = tests/db/test_faults.c tests/db/sample.c tests/db/sample.h
EXTRA_DIST += tests/db/format-1.sql

E2E_TESTS += \
	tests/e2e/test_database.py \
	tests/e2e/test_faults.py \
	tests/e2e/test_scenario.py \
	tests/e2e/test_sweep.py

nobase_pkginclude_HEADERS += db/database.h

libvodemu_la_SOURCES += \
	db/connection.c \
	db/connection.h \
	db/format.c \
	db/format.h \
	db/load.c \
	db/merge.c \
	db/open.c \
	db/records.c \
	db/records.h \
	db/store.c

# In order: the nth makes format n.
DB_MIGRATIONS = db/migrations/001.sql

nodist_libvodemu_la_SOURCES += db/migration_assets.c db/statement_assets.c
db/migration_assets.c: $(DB_MIGRATIONS)
	$(EMBED) vod_db_migrations
db/statement_assets.c: db/statements.sql
	$(EMBED) vod_db_statements

vodemu_SOURCES += \
	cli/database.c \
	cli/database.h \
	cli/scenario.c \
	cli/scenario.h

EXTRA_DIST += $(DB_MIGRATIONS) db/statements.sql

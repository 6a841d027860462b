AC_PREREQ([2.69])
AC_INIT([vodemu], [0.2.0])
AC_CONFIG_SRCDIR([cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_SYS_LARGEFILE
LT_INIT([disable-static pic-only])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing (Debian package pkg-config)])])
PKG_PROG_PKG_CONFIG

# VOD_REQUIRE(MODULE, DEBIAN-PACKAGE)
AC_DEFUN([VOD_REQUIRE], [
  AC_MSG_CHECKING([for $1])
  PKG_CHECK_EXISTS([$1],
    [AC_MSG_RESULT([yes])
     vod_modules="$vod_modules $1"],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([the library $1 is missing (Debian package $2); ./bootstrap installs it])])])
VOD_REQUIRE([libevent >= 2.1], [libevent-dev])
VOD_REQUIRE([sqlite3 >= 3.31], [libsqlite3-dev])
VOD_REQUIRE([gsl >= 2.5], [libgsl-dev])
VOD_REQUIRE([zlib], [zlib1g-dev])
VOD_REQUIRE([libzstd >= 1.4], [libzstd-dev])
VOD_REQUIRE([libxxhash >= 0.8], [libxxhash-dev])
VOD_REQUIRE([inih], [libinih-dev])
VOD_REQUIRE([libutf8proc >= 2.2], [libutf8proc-dev])
PKG_CHECK_MODULES([DEPS], [$vod_modules])
AC_SEARCH_LIBS([dlopen], [dl])

# Only the tests need these, so their absence is no error.
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
  [MISSING_FOR_TESTS="$MISSING_FOR_TESTS libcmocka-dev"])
AC_CHECK_HEADER([glpk.h], [], [MISSING_FOR_TESTS="$MISSING_FOR_TESTS libglpk-dev"])
AC_PATH_PROG([PYTHON], [python3])
AS_IF([test -z "$PYTHON"], [MISSING_FOR_TESTS="$MISSING_FOR_TESTS python3"])
AS_IF([test -n "$MISSING_FOR_TESTS"],
  [AC_MSG_WARN([make check needs these Debian packages:$MISSING_FOR_TESTS])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

# Lets a plug-in or program find libvodemu under a prefix that the loader does not search.
AS_IF([test "$prefix" != /usr], [PC_RPATH='-Wl,-rpath,${libdir}'])
AC_SUBST([PC_RPATH])

AC_CONFIG_FILES([Makefile vodemu.pc:build-aux/vodemu.pc.in])
AC_OUTPUT

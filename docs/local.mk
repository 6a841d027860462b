EXTRA_DIST += docs build-aux/manpage
dist_doc_DATA = COPYING README.md

# The options in the man page come from the program's own --help.
man1_MANS = vodemu.1
CLEANFILES += vodemu.1
vodemu.1: docs/vodemu.1.in build-aux/manpage vodemu$(EXEEXT)
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/manpage ./vodemu$(EXEEXT) $< >$@.part && mv $@.part $@

completiondir = $(datadir)/bash-completion/completions
EXTRA_DIST += cli/completion.bash

# The manual keeps its folders, so that its links and commands work where it is installed.
install-data-local:
	cd $(srcdir) && find docs -type f ! -name '*.in' ! -name '*.mk' | while read -r file; do \
		$(MKDIR_P) "$(DESTDIR)$(docdir)/$${file%/*}" && \
		$(INSTALL_DATA) "$$file" "$(DESTDIR)$(docdir)/$$file" || exit 1; done
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/cli/completion.bash "$(DESTDIR)$(completiondir)/vodemu"

uninstall-local:
	rm -rf "$(DESTDIR)$(docdir)/docs"
	rm -f "$(DESTDIR)$(completiondir)/vodemu"

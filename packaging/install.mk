# Installing, and the binary tarball, which is an installation that can be moved.

PREFIX ?= /usr/local
# The scripts take these from the environment, which spares them any quoting trouble.
export PREFIX DESTDIR
install := BUILD=$(BUILD) VERSION=$(VERSION) SO=$(SO) SYSTEM_LIBS='$(SYSTEM_LIBS)' packaging/install
DIST := pmatch-$(VERSION)-$(shell uname -s | tr A-Z a-z)-$(shell uname -m)

.PHONY: install uninstall dist

install: all
	$(install) "$$DESTDIR$$PREFIX" "$$PREFIX"
	echo "Installed in $$DESTDIR$$PREFIX" >&2

uninstall:
	packaging/uninstall "$$DESTDIR$$PREFIX"

dist: all
	rm -rf $(BUILD)/$(DIST)
	$(install) $(BUILD)/$(DIST)
	$(if $(FOR_STUDENTS),rm $(BUILD)/$(DIST)/share/pmatch/checker/reference/pattern_matching.c, \
	    echo "note: the tarball holds a solution to the exercise; FOR_STUDENTS=1 leaves it out" >&2)
	tar -C $(BUILD) $(tar_flags) -czf $(BUILD)/$(DIST).tar.gz $(DIST)
	rm -rf $(BUILD)/$(DIST)
	echo $(BUILD)/$(DIST).tar.gz

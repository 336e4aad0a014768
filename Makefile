PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
CARGO ?= cargo
CARGO_TARGET_DIR ?= target

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
BUILT := $(CARGO_TARGET_DIR)/release
SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src crates/carrier crates/cli crates/core crates/glsl crates/registry -type f)
SHARE = $(DESTDIR)$(PREFIX)/share
CMAKE_PACKAGE = $(DESTDIR)$(LIBDIR)/cmake/glvet
# The loader does not search most other prefixes by itself.
RPATH = $(if $(filter /usr,$(PREFIX)),,-Wl,-rpath,$${libdir})

.PHONY: all install uninstall deb

all: $(BUILT)/glvet

# A rule for the file, so that `make && sudo make install` needs no Rust for root.
$(BUILT)/glvet: $(SOURCES)
	$(CARGO) build --release --locked --target-dir "$(CARGO_TARGET_DIR)"
	touch "$@"

install: all
	install -Dm755 "$(BUILT)/glvet" "$(DESTDIR)$(PREFIX)/bin/glvet"
	install -Dm644 "$(BUILT)/libglvet.so" "$(DESTDIR)$(LIBDIR)/libglvet.so"
	install -Dm644 include/glvet.h "$(DESTDIR)$(PREFIX)/include/glvet.h"
	install -d "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(CMAKE_PACKAGE)" "$(SHARE)/man/man1" \
		"$(SHARE)/bash-completion/completions" "$(SHARE)/zsh/site-functions" "$(SHARE)/fish/vendor_completions.d"
	umask 022 && sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@VERSION@|$(VERSION)|' \
		-e 's|@RPATH@|$(RPATH)|' packaging/glvet.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/glvet.pc"
	umask 022 && sed "s|@INCLUDE_FROM_LIBDIR@|$$(realpath -ms --relative-to="$(LIBDIR)" "$(PREFIX)/include")|" \
		packaging/glvet-config.cmake.in >"$(CMAKE_PACKAGE)/glvet-config.cmake"
	umask 022 && sed 's|@VERSION@|$(VERSION)|' packaging/glvet-config-version.cmake.in \
		>"$(CMAKE_PACKAGE)/glvet-config-version.cmake"
	umask 022 && "$(BUILT)/glvet" man "$(SHARE)/man/man1"
	umask 022 && "$(BUILT)/glvet" completions bash >"$(SHARE)/bash-completion/completions/glvet"
	umask 022 && "$(BUILT)/glvet" completions zsh >"$(SHARE)/zsh/site-functions/_glvet"
	umask 022 && "$(BUILT)/glvet" completions fish >"$(SHARE)/fish/vendor_completions.d/glvet.fish"
	@# The loader finds a library in /usr/local/lib only through its cache.
	if [ -z "$(DESTDIR)" ] && [ "$$(id -u)" = 0 ] && command -v ldconfig >/dev/null; then ldconfig; fi

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/glvet" "$(DESTDIR)$(LIBDIR)/libglvet.so" "$(DESTDIR)$(PREFIX)/include/glvet.h" \
		"$(DESTDIR)$(LIBDIR)/pkgconfig/glvet.pc" "$(SHARE)/man/man1/glvet.1" "$(SHARE)"/man/man1/glvet-*.1 \
		"$(SHARE)/bash-completion/completions/glvet" "$(SHARE)/zsh/site-functions/_glvet" \
		"$(SHARE)/fish/vendor_completions.d/glvet.fish"
	rm -rf "$(CMAKE_PACKAGE)"

STAGE = $(CARGO_TARGET_DIR)/deb

# It depends on the C library that it was built with.
deb: all
	rm -rf "$(STAGE)"
	$(MAKE) install DESTDIR="$(STAGE)" PREFIX=/usr LIBDIR=/usr/lib/x86_64-linux-gnu
	mv "$(STAGE)/usr/share/zsh/site-functions" "$(STAGE)/usr/share/zsh/vendor-completions"
	gzip -9n "$(STAGE)"/usr/share/man/man1/*.1
	install -Dm644 LICENSE-MIT "$(STAGE)/usr/share/doc/glvet/copyright"
	install -m644 README.md docs/*.md "$(STAGE)/usr/share/doc/glvet"
	install -d "$(STAGE)/DEBIAN"
	sed -e 's|@VERSION@|$(VERSION)|' -e "s|@GLIBC@|$$(getconf GNU_LIBC_VERSION | cut -d' ' -f2)|" \
		packaging/control.in >"$(STAGE)/DEBIAN/control"
	dpkg-deb --root-owner-group --build "$(STAGE)" "$(CARGO_TARGET_DIR)/glvet_$(VERSION)_amd64.deb"

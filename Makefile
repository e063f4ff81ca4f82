# Builds, tests and installs pmatch; docs/install.md lists the targets and variables.
# Recipes are silent and report on standard error, so that `make run` prints only the trace.

CFLAGS ?= -O2

BUILD := build
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)
cargo_output := $(TARGET_DIR)$(addprefix /,$(CARGO_BUILD_TARGET))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
ABI := $(firstword $(subst ., ,$(VERSION)))
# Cargo schedules its own jobs, and warns about a job server that it cannot reach.
cargo := MAKEFLAGS= $(or $(CARGO),cargo)
release := --release --locked --target-dir "$(TARGET_DIR)"

ifeq ($(shell uname -s),Darwin)
SO := dylib
versioned = lib$(1).$(2).dylib
soname_flag := -Wl,-install_name,@rpath/
SYSTEM_LIBS := -liconv
else
SO := so
versioned = lib$(1).so.$(2)
soname_flag := -Wl,-soname,
SYSTEM_LIBS := -lpthread -ldl -lm
tar_flags := --owner=0 --group=0
endif

NAMES := pattern_matching pattern_matching_dbllist
package_pattern_matching := pmatch-ffi
package_pattern_matching_dbllist := pmatch-ffi-dbllist
LIBS := $(foreach name,$(NAMES),$(BUILD)/lib/lib$(name).$(SO) $(BUILD)/lib/lib$(name).a)

# With real prerequisites, `sudo make install` after `make` has no need of cargo.
sources = Makefile Cargo.toml Cargo.lock $(shell find $(1) -type f ! -path '*/tests/*')

.SILENT:
.DELETE_ON_ERROR:
.PHONY: all libs run test test-python headers bench bench-python check-student clean

all: libs $(BUILD)/bin/pmatch

libs: $(LIBS)

# One cargo run for each library keeps the command line's features out of it.
$(BUILD)/lib/lib%.$(SO) $(BUILD)/lib/lib%.a: packaging/trim-archive \
        $(call sources,crates/core crates/ffi*)
	$(cargo) rustc $(release) -p $(package_$*) --lib --crate-type cdylib,staticlib \
	    -- -C link-arg=$(soname_flag)$(call versioned,$*,$(ABI))
	mkdir -p $(@D)
	install "$(cargo_output)/release/lib$*.$(SO)" $(@D)/$(call versioned,$*,$(VERSION))
	ln -sf $(call versioned,$*,$(VERSION)) $(@D)/$(call versioned,$*,$(ABI))
	ln -sf $(call versioned,$*,$(ABI)) $(@D)/lib$*.$(SO)
	packaging/trim-archive "$(cargo_output)/release/lib$*.a" $(@D)/lib$*.$(SO) $(@D)/lib$*.a

$(BUILD)/bin/pmatch: $(call sources,crates/core crates/cli)
	$(cargo) build $(release) -p pmatch-cli
	mkdir -p $(@D)
	install "$(cargo_output)/release/pmatch" $@

$(BUILD)/example: $(wildcard c_tests/example/* include/*.h) $(BUILD)/lib/libpattern_matching.a
	$(CC) -std=c99 -Wall -Wextra $(CFLAGS) -Iinclude $(filter %.c %.a,$^) \
	    $(LDFLAGS) $(SYSTEM_LIBS) -o $@

run: $(BUILD)/example
	$(BUILD)/example $(if $(PATTERNS)$(TEXT),"$$PATTERNS" "$$TEXT")

test: all
	$(cargo) test --locked --workspace --all-features

test-python:
	MAKEFLAGS= crates/python/check

headers:
	UPDATE_HEADERS=1 $(cargo) test -p pmatch-ffi --test headers

bench: all
	crates/bench/run $(ARGS)

bench-python:
	python3 -m venv $(BUILD)/python
	MAKEFLAGS= $(BUILD)/python/bin/pip install --quiet . pyahocorasick ahocorasick_rs daachorse flashtext \
	    polars
	$(BUILD)/python/bin/python -I crates/python/bench.py $(ARGS)

check-student:
	python3 -B -m checker -- "$$SRC"

include packaging/install.mk

clean:
	rm -rf $(BUILD) target crates/bench/target fuzz/target

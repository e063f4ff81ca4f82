//! Writes the C headers with cbindgen and fails if a committed one differs.
//! With `UPDATE_HEADERS=1` it rewrites them instead.

use std::path::{Path, PathBuf};
use std::{env, fs};

use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn config(guard: &str, about: &str) -> Config {
    Config {
        language: Language::C,
        header: Some(format!(
            "/* {about}\n * Written by cbindgen from the Rust source; `make headers` writes it again. */"
        )),
        include_guard: Some(guard.into()),
        no_includes: true,
        cpp_compat: true,
        usize_is_size_t: true,
        // "Both" would add bare names such as `pm`, which programs use for variables.
        style: Style::Tag,
        documentation_style: DocumentationStyle::Doxy,
        ..Config::default()
    }
}

fn check(header: &str, config: Config, sources: &[&str]) {
    let builder = Builder::new().with_config(config);
    let builder = sources.iter().fold(builder, |builder, source| {
        builder.with_src(repository().join("crates").join(source))
    });
    let mut written = Vec::new();
    builder.generate().expect("the sources parse").write(&mut written);
    let written = String::from_utf8(written).unwrap();

    let path = repository().join("include").join(header);
    if env::var_os("UPDATE_HEADERS").is_some() {
        fs::write(&path, &written).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap();
    assert!(committed == written, "include/{header} is out of date: run `make headers`");
}

fn rename(config: &mut Config, pairs: &[(&str, &str)]) {
    config.export.rename.extend(pairs.iter().map(|&(from, to)| (from.into(), to.into())));
}

/// The list header of the edition whose names start with `list`.
fn list_config(list: &str, node: &str, node_fields: &[&str]) -> Config {
    let upper = list.to_uppercase();
    let mut config = config(&format!("{upper}_H"), "The linked list of the course.");
    let macros = |argument: &str, fields: &[&str]| -> String {
        let line = |field| format!("#define {list}_{field}({argument}) {argument}->{field}\n");
        fields.iter().map(line).collect()
    };
    config.after_includes = Some(format!(
        "/* These have no parentheses, so that `state->{list}_head(_transitions)` compiles. */\n\
         {}{}\n\
         /* Whether a node's data is freed with it. */\n\
         typedef enum {{ {upper}_LEAVE_DATA = 0, {upper}_FREE_DATA = 1 }} {list}_destroy_t;",
        macros("l", &["head", "tail", "size"]),
        macros("n", node_fields),
    ));
    config.export.include = vec![format!("{list}_node_t")];
    rename(
        &mut config,
        &[
            (&format!("List_{node}"), list),
            (node, &format!("{list}_node")),
            ("DestroyMode", &format!("{list}_destroy_t")),
        ],
    );
    config
}

fn automaton_config(list: &str, length: &str) -> Config {
    let mut config = config("PATTERN_MATCHING_H", "The Aho-Corasick automaton of the course.");
    config.sys_includes = ["stdio.h", "stdlib.h", "string.h"].map(String::from).into();
    config.includes = vec!["slist.h".into()];
    config.export.include = ["pm_labeled_edge_t", "pm_match_t"].map(String::from).into();
    rename(&mut config, &[("CourseList", &format!("{list}_t")), ("Length", length)]);
    config
}

const AUTOMATON: &[&str] = &["ffi/src/course/types.rs", "ffi/src/course/exports.rs"];

#[test]
fn singly_linked_edition() {
    let list = list_config("slist", "SingleNode", &["next", "data"]);
    check("slist.h", list, &["core/src/textbook/slist.rs", "ffi/src/slist.rs"]);
    check("pattern_matching.h", automaton_config("slist", "size_t"), AUTOMATON);
}

#[test]
fn doubly_linked_edition() {
    let list = list_config("dbllist", "DoubleNode", &["next", "prev", "data"]);
    check("dbllist/slist.h", list, &["core/src/textbook/slist.rs", "ffi-dbllist/src/dbllist.rs"]);
    let mut automaton = automaton_config("dbllist", "_size_t");
    automaton.after_includes = Some("\ntypedef unsigned int _size_t;".into());
    check("dbllist/pattern_matching.h", automaton, AUTOMATON);
}

#[test]
fn interface_for_new_code() {
    let lines = include_str!("../src/matcher/rules.txt").lines().collect::<Vec<_>>();
    let about = format!("{}\n *", lines.join("\n * ").replace(" \n", "\n"));
    let mut config = config("PMATCH_H", &about);
    config.sys_includes = ["stddef.h", "stdint.h"].map(String::from).into();
    let sources = ["status", "arguments", "search", "find", "many", "replace", "builder", "saved"];
    let sources = sources.map(|name| format!("ffi/src/matcher/{name}.rs"));
    check("pmatch.h", config, &sources.each_ref().map(String::as_str));
}

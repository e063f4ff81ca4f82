//! Fails if README.md or docs/*.md has a block that no test runs.
//!
//! | Block | Is run by |
//! | --- | --- |
//! | `console` | `manual.rs` here, or that of `crates/c-tests` if it builds something |
//! | `c`, `cmake` | `manual.rs` of `crates/c-tests` |
//! | `rust` | rustdoc, if `crates/core/src/lib.rs` includes the page |
//! | `pycon`, `python` | `crates/python/tests/test_manual.py` |
//! | `sh` | a test of its own, named in [`SCRIPTS`] |
//! | `text` | nothing: it is a synopsis, a diagram or a program's output |

use std::fs;
use std::path::Path;

use crate::transcript::{Block, blocks, pages};

/// How each `sh` block starts.
const SCRIPTS: [&str; 2] = [
    // crates/python/check has pip build and install the checkout.
    "pip install .\n",
    // `the_autograder_script_writes_its_results`, in crates/c-tests.
    "pmatch-check --official-headers --gradescope ",
];

/// The blocks that no test runs, each with the reason.
fn untested(name: &str, page: &str) -> Vec<String> {
    let doctests = include_str!("../../../core/src/lib.rs");
    let is_doctest = doctests.contains(&format!("/{name}\")]"));
    let has_prompt = |line: &&str| line.starts_with("$ ") || line.starts_with(">>> ");
    let fault = |block: &Block| match block.language {
        "console" | "c" | "pycon" => None,
        "cmake" | "python" => block.file_name().is_none().then_some("line 1 must name its file"),
        "rust" => (!is_doctest).then_some("include the page in crates/core/src/lib.rs"),
        "sh" => (!SCRIPTS.iter().any(|start| block.code().starts_with(start)))
            .then_some("make it a `console` block, or test it and add it to SCRIPTS"),
        "text" => block.lines.iter().any(has_prompt).then_some("make it `console` or `pycon`"),
        _ => Some("no test reads a block with this fence"),
    };
    let report = |block| Some(format!("{name}: {}:\n{}", fault(block)?, block.code()));
    blocks(page).iter().filter_map(report).collect()
}

#[test]
fn every_example_of_the_manual_has_a_test() {
    let pages = pages(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."));
    assert!(pages.len() > 1);
    let mut faults = Vec::new();
    for page in pages {
        let name = page.file_name().unwrap().to_str().unwrap();
        faults.extend(untested(name, &fs::read_to_string(&page).unwrap()));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_example_without_a_test_is_caught() {
    for block in [
        "```\npmatch --help\n```",
        "```sh\npmatch --help\n```",
        "```text\n$ pmatch --help\n```",
        "```python\nimport pmatch\n```",
        "```rust,ignore\nmain();\n```",
        "- In a list:\n  ```console\n  $ pmatch --help\n  ```",
    ] {
        assert_eq!(untested("README.md", block).len(), 1, "{block}");
    }
    let faults_on = |name| untested(name, "```rust\nmain();\n```").len();
    assert_eq!((faults_on("README.md"), faults_on("new.md")), (0, 1));
}

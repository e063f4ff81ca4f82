//! `pmatch draw`. The geometry of the pictures is tested beside the code that makes it.

use std::fs;
use std::path::Path;

use crate::support::{Folder, pmatch};

/// The pictures in docs/images, and the arguments that draw them.
const PICTURES: [(&str, &str); 3] = [
    ("ac-hers.svg", "ac -e he -e she -e his -e hers"),
    ("nfa.svg", "nfa -e (a*b|ac)d"),
    ("dfa.svg", "dfa -e (a*b|ac)d"),
];

fn draw(file: &str, args: &[&str]) -> String {
    let folder = Folder::with(&[]);
    folder.pmatch(&["draw", "-o", file]).args(args).assert().success().stdout("").stderr("");
    fs::read_to_string(folder.path().join(file)).unwrap()
}

#[test]
fn the_manual_shows_what_draw_writes() {
    let images = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/images");
    for (file, args) in PICTURES {
        let drawn = draw(file, &args.split(' ').collect::<Vec<_>>());
        let committed = fs::read_to_string(images.join(file)).unwrap();
        assert!(drawn == committed, "redraw it: pmatch draw {args} -o docs/images/{file}");
    }
}

#[test]
fn dot_goes_to_standard_output_or_to_a_file() {
    let dot = draw("out.GV", &["kmp", "-e", "aa"]);
    for line in [
        "  0 -> 1 [label=\"a\"];\n",
        "  2 -> 1 [style=dashed, color=red, constraint=false];\n",
        "  2 [label=\"2\\n{aa}\", shape=doublecircle, ",
    ] {
        assert!(dot.contains(line), "{dot}");
    }
    pmatch(&["draw", "kmp", "-e", "aa"]).assert().success().stdout(dot);
}

#[test]
fn any_byte_in_a_label_stays_text() {
    let args = ["ac", "--escapes", "-e", r#"<&">\\N\x00\xef\xbf\xbf"#];
    let dot = draw("out.dot", &args);
    assert!(dot.contains(r#"\n{<&amp;\">\\\\N\\x00\\u{ffff}}""#), "{dot}");
    let svg = draw("out.svg", &args);
    assert!(svg.contains(r#">{&lt;&amp;"&gt;\\N\x00\u{ffff}}</text>"#), "{svg}");
    assert!(svg.is_ascii() && !svg.contains('\0'));
}

#[test]
fn a_refusal_names_its_cause_and_spares_the_file() {
    let folder = Folder::with(&[("old.svg", b"kept")]);
    let refusal = |args: &[&str], message: &str| {
        folder.pmatch(&["draw"]).args(args).assert().code(2).stderr(format!("pmatch: {message}\n"));
    };
    let long = "a".repeat(200);
    refusal(
        &["kmp", "-e", &long, "-o", "old.svg"],
        "201 states and 399 edges are too large or tangled for a legible SVG; \
         write DOT (-o FILE.dot) and lay that out with Graphviz",
    );
    assert!(draw("large.dot", &["kmp", "-e", &long]).contains("200 -> 199"));
    refusal(
        &["dfa", "-e", &format!("(a|b)*a{}", "?".repeat(24)), "-o", "old.svg"],
        "the DFA has too many states to list, even as DOT; draw the nfa instead",
    );
    refusal(
        &["fa", "-e", "a", "-o", "a.png"],
        "a.png: the file's name must end in .svg, .dot or .gv",
    );
    refusal(
        &["fa", "-e", "a", "-o", "no/a.svg"],
        "no/a.svg: No such file or directory (os error 2)",
    );
    assert_eq!(fs::read(folder.path().join("old.svg")).unwrap(), b"kept");
}

//! A graph in Graphviz's language.

use std::fmt::{self, Display};

use super::graph::{ACCEPTING_FILL, CAPTION_COLOR, EdgeKind, Graph};

pub struct Dot<'a>(pub &'a Graph);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Graph { states, edges, start, note, legend, .. } = self.0;
        writeln!(f, "digraph automaton {{")?;
        writeln!(f, "  graph [rankdir=LR, nodesep=0.45, fontname=Helvetica];")?;
        writeln!(f, "  node [shape=circle, fontname=Helvetica];")?;
        writeln!(f, "  edge [fontname=Courier];")?;
        let footer: Vec<&str> = legend.iter().map(String::as_str).chain(*note).collect();
        if !footer.is_empty() {
            // `\l` ends a line and aligns it to the left.
            writeln!(f, "  label=\"{}\\l\";", footer.join(r"\l"))?;
        }
        writeln!(f, "  start [shape=none, label=\"\", width=0];")?;
        for (index, state) in states.iter().enumerate() {
            write!(f, "  {index} [label={}", quote(&state.name))?;
            if state.accepting {
                write!(f, ", shape=doublecircle, style=filled, fillcolor=\"{ACCEPTING_FILL}\"")?;
            }
            if let Some(caption) = &state.caption {
                write!(f, ", xlabel={}, fontcolor=\"{CAPTION_COLOR}\"", quote(caption))?;
            }
            writeln!(f, "];")?;
        }
        writeln!(f, "  start -> {start};")?;
        for edge in edges {
            let color = edge.kind.color();
            let style = match &edge.kind {
                EdgeKind::Reads(label) => format!("label={}", quote(label)),
                EdgeKind::Choice => {
                    format!("label=\"ε\", color=\"{color}\", fontcolor=\"{color}\"")
                }
                // With no say in the ranks, these leave a trie laid out by depth.
                EdgeKind::Failure => "style=dashed, color=red, constraint=false".to_owned(),
            };
            writeln!(f, "  {} -> {} [{style}];", edge.from, edge.to)?;
        }
        writeln!(f, "}}")
    }
}

/// In a label, Graphviz gives a meaning to `\N` and the like, and to entities such as `&lt;`.
fn quote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}

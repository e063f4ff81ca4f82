//! A graph in Graphviz's language.

use std::fmt::{self, Display};

use super::graph::{ACCEPTING_FILL, EdgeKind, Graph};
use super::text::Text;
use crate::teach::glyph::without_isolates;

pub struct Dot<'a>(pub &'a Graph);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Graph { states, edges, start, note, sets, .. } = self.0;
        writeln!(f, "digraph automaton {{")?;
        writeln!(f, "  graph [rankdir=LR, nodesep=0.45, fontname=Helvetica];")?;
        writeln!(f, "  node [shape=circle, margin=0.02, fontname=Helvetica];")?;
        writeln!(f, "  edge [fontname=Courier];")?;
        if let Some(note) = note {
            writeln!(f, "  label=\"{note}\";")?;
        }
        writeln!(f, "  start [shape=none, label=\"\", width=0];")?;
        for (index, state) in states.iter().enumerate() {
            // Inside the circle, since Graphviz lets edges run over a label that stands beside it.
            let detail = state.caption.as_ref().or(sets.get(index));
            let lines = detail.iter().flat_map(|detail| Text::label(detail).0);
            let lines: String = lines.map(|line| format!("\\n{}", escape(&line))).collect();
            write!(f, "  {index} [label=\"{}{lines}\"", state.name)?;
            if state.accepting {
                write!(f, ", shape=doublecircle, style=filled, fillcolor=\"{ACCEPTING_FILL}\"")?;
            }
            writeln!(f, "];")?;
        }
        writeln!(f, "  start -> {start};")?;
        for edge in edges {
            let color = edge.kind.color();
            let style = match &edge.kind {
                EdgeKind::Reads(label) => format!("label=\"{}\"", escape(label)),
                EdgeKind::Choice => {
                    format!("label=\"ε\", color=\"{color}\", fontcolor=\"{color}\"")
                }
                // These do not constrain the ranks, so a trie is still laid out by depth.
                EdgeKind::Failure => "style=dashed, color=red, constraint=false".to_owned(),
            };
            writeln!(f, "  {} -> {} [{style}];", edge.from, edge.to)?;
        }
        writeln!(f, "}}")
    }
}

/// In a label, Graphviz gives a meaning to `\N` and the like, and to entities such as `&lt;`.
fn escape(text: &str) -> String {
    without_isolates(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

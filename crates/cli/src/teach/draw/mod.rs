//! `pmatch draw`: an automaton as a picture.
//!
//! [`graph`] says what to draw, and [`dot`] hands that to Graphviz. For SVG, [`layout`] places the
//! states, [`route`] finds room for edges and labels on a [`canvas`], and [`svg`] writes them.

mod canvas;
mod dot;
mod geometry;
mod graph;
mod layout;
mod part;
mod route;
mod svg;
#[cfg(test)]
mod tests;
mod text;

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, bail};

use crate::app::output::Output;
use crate::app::status::Status;
use crate::list::patterns::PatternArgs;
use crate::teach::subject::Subject;
use graph::Graph;
pub use part::Part;
use svg::{Medium, Svg};

/// In a larger picture on a page, the edges that lead back would hide the rest.
const MOST_STATES_WITH_EDGES_BACK: usize = 50;

const AFTER_HELP: &str = "Examples:
  pmatch draw ac -e he -e she -e his -e hers -o ushers.svg
  pmatch draw dfa -e '(a|b)*abb' -o dfa.svg
  pmatch draw ac -f words.txt | dot -Tpdf -o words.pdf";

/// Draw an automaton, as DOT or SVG
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    automaton: Kind,

    #[command(flatten)]
    patterns: PatternArgs,

    /// Write to this .svg, .dot or .gv file; the default is DOT on standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Also draw the edges back to state 0, and a DFA's empty set
    #[arg(long)]
    all_edges: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Kind {
    /// The Aho-Corasick trie and its failure edges, for any number of patterns
    Ac,
    /// The string-matching finite automaton
    Fa,
    /// The Knuth-Morris-Pratt prefix function, as failure edges
    Kmp,
    /// A regular expression's nondeterministic automaton
    Nfa,
    /// A regular expression's deterministic automaton
    Dfa,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let graph = args.automaton.graph(&Subject::load(&args.patterns)?, args.all_edges)?;
    let Some(path) = args.output.filter(|path| path.as_os_str() != "-") else {
        out.write_all(dot::Dot(&graph).to_string().as_bytes())?;
        return Ok(Status::Success);
    };
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let picture = match extension.to_str() {
        Some("dot" | "gv") => dot::Dot(&graph).to_string(),
        Some("svg") => match route::draw(&graph) {
            Some(drawing) => Svg { drawing: &drawing, medium: Medium::File }.to_string(),
            None => bail!(
                "{} states and {} edges are too large or tangled for a legible SVG; \
                 write DOT (-o FILE.dot) and lay that out with Graphviz",
                graph.states.len(),
                graph.edges.len()
            ),
        },
        _ => bail!("{}: the file's name must end in .svg, .dot or .gv", path.display()),
    };
    fs::write(&path, picture).with_context(|| path.display().to_string())?;
    Ok(Status::Success)
}

/// A picture whose parts a page can highlight.
pub struct Picture {
    pub svg: String,
    /// Which edges it leaves out.
    pub note: &'static str,
}

impl Kind {
    /// `None` if there is no room even for the states and the edges that first lead to them.
    pub fn for_page(self, subject: &Subject) -> anyhow::Result<Option<Picture>> {
        let mut graph = self.graph(subject, false)?;
        let note = if graph.omitted.is_empty() {
            ""
        } else if graph.states.len() <= MOST_STATES_WITH_EDGES_BACK {
            "Edges to 0 show only while in use."
        } else {
            graph.omit_edges_back();
            "Edges that lead back show only while in use."
        };
        Ok(route::draw_for_page(&graph).map(|drawing| Picture {
            svg: Svg { drawing: &drawing, medium: Medium::Page }.to_string(),
            note,
        }))
    }

    fn graph(self, subject: &Subject, all_edges: bool) -> anyhow::Result<Graph> {
        match self {
            Self::Ac => Graph::aho_corasick(subject, all_edges),
            Self::Fa => Graph::finite_automaton(subject.only_pattern()?, all_edges),
            Self::Kmp => Graph::knuth_morris_pratt(subject.only_pattern()?, all_edges),
            Self::Nfa => Ok(Graph::nfa(subject.nfa()?)),
            Self::Dfa => Graph::dfa(subject.nfa()?, all_edges),
        }
    }
}

//! Drawings checked by exact geometry, which shares nothing with the canvas that made them.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Kind;
use super::geometry::{RADIUS, Rect};
use super::graph::{EdgeKind, Graph};
use super::route::{Drawing, draw};
use crate::teach::subject::Subject;

fn graph(kind: Kind, patterns: &[impl AsRef<[u8]>], all_edges: bool) -> Graph {
    let patterns = patterns.iter().map(|pattern| pattern.as_ref().to_vec()).collect();
    kind.graph(&Subject::new(patterns), all_edges).unwrap()
}

fn edges(graph: &Graph) -> Vec<String> {
    let name = |state: usize| &graph.states[state].name;
    let edges = graph.edges.iter().map(|edge| {
        format!("{} {} {}", name(edge.from), edge.kind.label().unwrap_or("fails"), name(edge.to))
    });
    edges.collect()
}

#[track_caller]
fn assert_legible(graph: &Graph) {
    let Drawing { centers, arrows, labels, .. } = draw(graph).expect("there should be room");
    assert_eq!(arrows.len(), graph.edges.len());
    let captions = graph.states.iter().filter(|state| state.caption.is_some()).count();
    let named_edges = graph.edges.iter().filter(|edge| edge.kind != EdgeKind::Failure).count();
    assert_eq!(labels.len(), captions + named_edges);

    let are_apart = |a: Rect, b: Rect| {
        a.max.x < b.min.x || b.max.x < a.min.x || a.max.y < b.min.y || b.max.y < a.min.y
    };
    for (index, label) in labels.iter().enumerate() {
        assert!(labels[..index].iter().all(|other| are_apart(label.rect, other.rect)), "{label:?}");
        assert!(centers.iter().all(|&center| label.rect.distance_to(center) > RADIUS), "{label:?}");
    }
    for (index, &center) in centers.iter().enumerate() {
        assert!(centers[..index].iter().all(|&other| (center - other).length() > 3.0 * RADIUS));
    }
    for (edge, arrow) in arrows {
        assert!(((arrow.curve[0] - centers[edge.from]).length() - RADIUS).abs() < 0.1);
        assert!(((arrow.tip - centers[edge.to]).length() - RADIUS).abs() < 0.1);
        for at in (1..=400).map(|step| arrow.at(f64::from(step) / 400.0)) {
            assert!(centers.iter().all(|&center| (at - center).length() > RADIUS), "{edge:?}");
            assert!(labels.iter().all(|label| label.rect.distance_to(at) > 1.0), "{edge:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_overlaps_in_automata_of_patterns(
        patterns in vec(vec(select(&b"aaabbc\xff"[..]), 1..9), 1..11),
        all_edges: bool,
    ) {
        assert_legible(&graph(Kind::Ac, &patterns, false));
        assert_legible(&graph(Kind::Fa, &patterns[..1], all_edges));
        assert_legible(&graph(Kind::Kmp, &patterns[..1], all_edges));
    }

    #[test]
    fn nothing_overlaps_in_automata_of_expressions(
        parts in vec(select(&["a", "b*", "(a|b)", "(ab|c)*", "c+", "|", "?", "(|a)"][..]), 1..5),
        all_edges: bool,
    ) {
        assert_legible(&graph(Kind::Nfa, &[parts.concat()], false));
        assert_legible(&graph(Kind::Dfa, &[parts.concat()], all_edges));
    }
}

#[test]
fn forty_states_that_fail_into_each_other_have_room() {
    let words = "there here heart earth other three tree rather art the she";
    let graph = graph(Kind::Ac, &words.split(' ').collect::<Vec<_>>(), false);
    assert_eq!(graph.states.len(), 41);
    assert_legible(&graph);
}

#[test]
fn a_trie_is_laid_out_by_depth() {
    let graph = graph(Kind::Ac, &["he", "she", "his", "hers"], true);
    assert_legible(&graph);
    let centers = draw(&graph).unwrap().centers;
    let depths = [0, 1, 2, 1, 2, 3, 2, 3, 3, 4];
    for (a, b) in (0..10).flat_map(|a| (0..10).map(move |b| (a, b))) {
        assert_eq!(centers[a].x.total_cmp(&centers[b].x), depths[a].cmp(&depths[b]));
    }
}

#[test]
fn edges_to_the_root_are_drawn_only_on_request() {
    assert_eq!(edges(&graph(Kind::Kmp, &["aa"], false)), ["0 a 1", "1 a 2", "2 fails 1"]);
    assert_eq!(edges(&graph(Kind::Kmp, &["a"], true)), ["0 a 1", "1 fails 0"]);
    assert_eq!(
        edges(&graph(Kind::Ac, &["ab", "b"], false)),
        ["0 a 1", "0 b 3", "1 b 2", "2 fails 3"]
    );
    assert_eq!(edges(&graph(Kind::Fa, &["ab"], false)), ["0 a 1", "1 a 1", "1 b 2", "2 a 1"]);
    assert_eq!(edges(&graph(Kind::Fa, &["a"], true)), ["0 a 1", "0 other 0", "1 a 1", "1 other 0"]);
}

#[test]
fn characters_that_lead_to_one_state_share_an_edge() {
    assert_eq!(edges(&graph(Kind::Dfa, &["0|1|2|3|x|y"], false)), ["A 0–3, x, y B"]);
    assert_eq!(
        edges(&graph(Kind::Dfa, &["?*a"], true)),
        ["A a B", "A other A", "B a B", "B other A"]
    );
    assert_eq!(
        edges(&graph(Kind::Dfa, &["a"], true)),
        ["A a B", "A other ∅", "B any ∅", "∅ any ∅"]
    );
    assert_eq!(edges(&graph(Kind::Nfa, &["?*"], false)), ["0 any 1", "1 ε 0", "1 ε 2"]);
}

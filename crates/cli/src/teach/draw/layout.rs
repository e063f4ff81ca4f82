//! Where the states go: a tree that grows from left to right, with a row for each leaf.

use super::geometry::{Point, RADIUS, point};
use super::graph::{EdgeKind, Graph};
use super::text::Text;

const COLUMN_GAP: f64 = 110.0;
const ROW_GAP: f64 = 80.0;

/// A spanning tree of the edges that are not failures.
pub struct Layout {
    /// The edges, by index, that leave each state within the tree.
    pub branches: Vec<Vec<usize>>,
    columns: Vec<usize>,
    rows: Vec<f64>,
    least_spread: Point,
}

impl Layout {
    pub fn new(graph: &Graph) -> Self {
        let count = graph.states.len();
        let mut leaving = vec![Vec::new(); count];
        for (index, edge) in graph.edges.iter().enumerate() {
            if edge.kind != EdgeKind::Failure {
                leaving[edge.from].push(index);
            }
        }
        let order = if graph.flows_right { topological } else { breadth_first }(graph, &leaving);

        // A state goes one column past its first predecessor, or its furthest if the graph flows.
        let mut columns = vec![0; count];
        let mut entering = vec![None; count];
        let mut settled = vec![false; count];
        for state in order {
            settled[state] = true;
            for &index in &leaving[state] {
                let to = graph.edges[index].to;
                if !settled[to] && columns[to] <= columns[state] {
                    (columns[to], entering[to]) = (columns[state] + 1, Some(index));
                    settled[to] = !graph.flows_right;
                }
            }
        }

        let mut branches = leaving;
        for edges in &mut branches {
            edges.retain(|&index| entering[graph.edges[index].to] == Some(index));
        }
        let least_spread = least_spread(graph, &branches);
        let mut layout = Self { branches, columns, rows: vec![0.0; count], least_spread };
        layout.assign_rows(graph, graph.start, &mut 0.0);
        layout
    }

    /// A leaf takes the next free row, and a parent sits midway between its outer children.
    fn assign_rows(&mut self, graph: &Graph, state: usize, free_row: &mut f64) -> f64 {
        let children = self.branches[state].clone().into_iter().map(|index| graph.edges[index].to);
        let rows: Vec<f64> = children.map(|it| self.assign_rows(graph, it, free_row)).collect();
        self.rows[state] = match rows.first().zip(rows.last()) {
            Some((first, last)) => (first + last) / 2.0,
            None => std::mem::replace(free_row, *free_row + 1.0),
        };
        self.rows[state]
    }

    /// The states' centres, far enough apart for their labels, times `spread`.
    pub fn centers(&self, graph: &Graph, spread: Point) -> Vec<Point> {
        let spread = point(spread.x * self.least_spread.x, spread.y * self.least_spread.y);
        let captions = graph.states.iter().map(|state| state.caption.as_deref().map(Text::caption));
        let caption_sizes: Vec<Point> =
            captions.map(|text| text.map(|text| text.size()).unwrap_or_default()).collect();
        let row_gap = caption_sizes.iter().map(|size| size.y + 2.0 * RADIUS + 24.0);
        let row_gap = row_gap.fold(ROW_GAP, f64::max) * spread.y;

        let mut column_gaps = vec![COLUMN_GAP * spread.x; graph.states.len()];
        for edge in self.branches.iter().flatten().map(|&index| &graph.edges[index]) {
            let label = Text::label(edge.kind.label().unwrap_or_default()).size().x;
            let captions = (caption_sizes[edge.from].x + caption_sizes[edge.to].x) / 2.0;
            // A steep edge would brush the states beside its target.
            let rise = (self.rows[edge.to] - self.rows[edge.from]).abs() * row_gap;
            let gap = &mut column_gaps[self.columns[edge.from]];
            let wide_enough = (label + 2.0 * RADIUS + 48.0) * spread.x;
            *gap = gap.max(wide_enough).max(captions + 16.0).max(0.7 * rise);
        }
        let x = |column: usize| column_gaps[..column].iter().sum::<f64>();
        let places = self.columns.iter().zip(&self.rows);
        places.map(|(&column, row)| point(x(column).round(), (row * row_gap).round())).collect()
    }
}

/// The more edges cut across the tree, the more room they need. Slides have it in width.
fn least_spread(graph: &Graph, branches: &[Vec<usize>]) -> Point {
    // Edges arch over and under a chain, where there is room enough.
    if branches.iter().all(|edges| edges.len() <= 1) {
        return point(1.0, 1.0);
    }
    let across = (graph.edges.len() + 1 - graph.states.len()) as f64;
    let have_labels = graph.edges.iter().all(|edge| edge.kind != EdgeKind::Failure);
    let labels_per_state = if have_labels { across / graph.states.len() as f64 } else { 0.0 };
    let for_labels = (0.7 * labels_per_state).min(1.0);
    point(1.1 + (across / 50.0).max(for_labels).min(0.7), 1.0 + for_labels)
}

fn breadth_first(graph: &Graph, leaving: &[Vec<usize>]) -> Vec<usize> {
    let mut order = vec![graph.start];
    let mut done = 0;
    while let Some(&state) = order.get(done) {
        for to in leaving[state].iter().map(|&index| graph.edges[index].to) {
            if !order.contains(&to) {
                order.push(to);
            }
        }
        done += 1;
    }
    order
}

/// An order in which only the edges that close a cycle lead backwards.
fn topological(graph: &Graph, leaving: &[Vec<usize>]) -> Vec<usize> {
    let mut finished = Vec::new();
    depth_first(graph, leaving, graph.start, &mut vec![false; leaving.len()], &mut finished);
    finished.reverse();
    finished
}

fn depth_first(
    graph: &Graph,
    leaving: &[Vec<usize>],
    state: usize,
    seen: &mut [bool],
    finished: &mut Vec<usize>,
) {
    if !std::mem::replace(&mut seen[state], true) {
        for &index in leaving[state].iter().rev() {
            depth_first(graph, leaving, graph.edges[index].to, seen, finished);
        }
        finished.push(state);
    }
}

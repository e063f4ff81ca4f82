//! Finding room for edges and labels.
//!
//! Each edge in turn tries a few hundred curves, and takes the cheapest that touches no state and
//! no label and has room for its own. If one has none, all starts again with the states further
//! apart. So a drawing for a file either has no overlaps or is not made. On a page, which highlights the
//! edge in use, an edge that has no room may cross what is in its way.

use super::canvas::Canvas;
use super::geometry::{Arrow, Point, RADIUS, Rect, point};
use super::graph::{Edge, Graph};
use super::layout::Layout;
use super::part::Part;
use super::text::Text;

// Past these a picture is no longer legible.
const MAX_STATES: usize = 100;
const MAX_EDGES: usize = 250;

/// How far apart the states are put, in each attempt.
const SPREADS: [Point; 6] = [
    point(1.0, 1.0),
    point(1.0, 1.12),
    point(1.1, 1.25),
    point(1.25, 1.4),
    point(1.5, 1.7),
    point(2.0, 2.3),
];
/// A search for the route of a longer edge is slow, and seldom finds one.
const LONGEST_SEARCHED_EDGE: f64 = 1500.0;

const CAPTION_COLOR: &str = "#14508c";
/// The blank between a label and what it names.
const LABEL_GAP: f64 = 5.0;

#[derive(Debug)]
pub struct Label {
    pub text: Text,
    pub rect: Rect,
    pub color: &'static str,
    /// What it names.
    pub part: Part,
}

impl Label {
    fn of_edge(edge: &Edge, text: Text, rect: Rect) -> Self {
        Self { text, rect, color: edge.kind.color(), part: edge.part() }
    }
}

#[derive(Debug)]
pub struct Drawing<'g> {
    pub graph: &'g Graph,
    pub centers: Vec<Point>,
    /// The arrow that marks the start state.
    pub entrance: Arrow,
    pub arrows: Vec<(&'g Edge, Arrow)>,
    pub labels: Vec<Label>,
}

/// `None` if the graph is too large or too tangled.
pub fn draw(graph: &Graph) -> Option<Drawing<'_>> {
    Some(route(graph)?.drawing)
}

/// The same drawing if there is one, else one with overlaps; and over it the omitted edges.
pub fn draw_for_page(graph: &Graph) -> Option<Drawing<'_>> {
    let mut router = route(graph).or_else(|| route_with_overlaps(graph))?;
    for edge in &graph.omitted {
        let (arrow, label) = router.find_any_route(edge);
        router.drawing.arrows.push((edge, arrow));
        router.drawing.labels.extend(label);
    }
    Some(router.drawing)
}

fn route(graph: &Graph) -> Option<Router<'_>> {
    if graph.states.len() > MAX_STATES || graph.edges.len() > MAX_EDGES {
        return None;
    }
    let layout = Layout::new(graph);
    SPREADS.into_iter().find_map(|spread| {
        let (mut router, others) = draw_tree(graph, &layout, spread)?;
        for edge in others {
            router.add_route(edge, router.find_route(edge)?);
        }
        Some(router)
    })
}

fn route_with_overlaps(graph: &Graph) -> Option<Router<'_>> {
    let layout = Layout::new(graph);
    let (mut router, others) = SPREADS.into_iter().find_map(|it| draw_tree(graph, &layout, it))?;
    for edge in others {
        router.add_route(edge, router.find_any_route(edge));
    }
    Some(router)
}

/// Draws the states, their captions and the layout's tree. Returns the edges that are left.
fn draw_tree<'g>(
    graph: &'g Graph,
    layout: &Layout,
    spread: Point,
) -> Option<(Router<'g>, Vec<&'g Edge>)> {
    let mut router = Router::new(graph, layout.centers(graph, spread))?;
    let branches = layout.branches.concat();
    router.add_straight_edges(branches.iter().map(|&index| &graph.edges[index]))?;
    for (index, state) in graph.states.iter().enumerate() {
        if let Some(caption) = &state.caption {
            router.add_caption(index, Text::caption(caption))?;
        }
    }
    // Short edges go first: they have the least choice, and longer ones can go round them.
    let others = graph.edges.iter().enumerate().filter(|(index, _)| !branches.contains(index));
    let mut others: Vec<&Edge> = others.map(|(_, edge)| edge).collect();
    others.sort_by_key(|edge| router.span(edge).length() as u32);
    Some((router, others))
}

/// An edge's curve and its label.
type Route = (Arrow, Option<Label>);

struct Router<'g> {
    canvas: Canvas,
    drawing: Drawing<'g>,
}

impl<'g> Router<'g> {
    fn new(graph: &'g Graph, centers: Vec<Point>) -> Option<Self> {
        let mut canvas = Canvas::new(Rect::around(centers.iter().copied()).grown(500.0))?;
        for (state, &center) in centers.iter().enumerate() {
            canvas.add_state(state, center, RADIUS);
        }
        let (right, left) = (point(1.0, 0.0), point(-1.0, 0.0));
        let tip = centers[graph.start] + left * RADIUS;
        let entrance = Arrow::new((tip + left * 32.0, right), (tip, left), 5.0);
        canvas.add_arrow(&entrance);
        let drawing = Drawing { graph, centers, entrance, arrows: Vec::new(), labels: Vec::new() };
        Some(Self { canvas, drawing })
    }

    fn span(&self, edge: &Edge) -> Point {
        self.drawing.centers[edge.to] - self.drawing.centers[edge.from]
    }

    /// The distance between the rims of an edge's states.
    fn gap(&self, edge: &Edge) -> f64 {
        self.span(edge).length() - 2.0 * RADIUS
    }

    /// The curve between the points of the two states' rims at the angles `out` and `back`.
    fn arrow(&self, edge: &Edge, out: f64, back: f64, arm: f64) -> Arrow {
        let port = |state: usize, angle| {
            let direction = Point::toward(angle);
            (self.drawing.centers[state] + direction * RADIUS, direction)
        };
        Arrow::new(port(edge.from, out), port(edge.to, back), arm)
    }

    fn add_caption(&mut self, state: usize, text: Text) -> Option<()> {
        let center = self.drawing.centers[state];
        // To the right if no edge is there, else above, below, or at a corner.
        let places = [0.0, 270.0, 90.0, 45.0, 315.0, 135.0, 225.0]
            .map(|angle| Rect::beside(center, Point::toward(angle), RADIUS + 9.0, text.size()));
        let rect = places.into_iter().find(|&rect| self.canvas.cost_of_label(rect).is_some())?;
        self.add_label(Label { text, rect, color: CAPTION_COLOR, part: Part::Outputs(state) });
        Some(())
    }

    /// Their labels come last, since no straight edge could go round one.
    fn add_straight_edges(&mut self, edges: impl Iterator<Item = &'g Edge>) -> Option<()> {
        for edge in edges {
            let heading = self.span(edge).angle();
            let arrow = self.arrow(edge, heading, heading + 180.0, self.gap(edge) / 3.0);
            self.canvas.cost_of_arrow(&arrow, [edge.from, edge.to], f64::INFINITY)?;
            self.add_arrow(edge, arrow);
        }
        for (edge, arrow) in self.drawing.arrows.clone() {
            let text = Text::label(edge.kind.label()?);
            // The edges of a fan are furthest apart near their tips.
            let fan = self.drawing.arrows.iter().filter(|(other, _)| other.from == edge.from);
            let ideal = if fan.count() > 3 { 0.8 } else { 0.5 };
            let (rect, _) = self.place_label(&arrow, &text, ideal)?;
            self.add_label(Label::of_edge(edge, text, rect));
        }
        Some(())
    }

    /// The cheapest route for `edge`, or else an arch over whatever is there.
    fn find_any_route(&self, edge: &Edge) -> Route {
        let (heading, gap) = (self.span(edge).angle(), self.gap(edge));
        let found = (gap <= LONGEST_SEARCHED_EDGE).then(|| self.find_route(edge)).flatten();
        found.unwrap_or_else(|| {
            // Arms of this length lift an edge of any length clear of a row of states.
            let arm = 4.0 * gap.abs().sqrt();
            let arrow = self.arrow(edge, heading + 70.0, heading + 110.0, arm);
            let label = edge.kind.label().map(Text::label).map(|text| {
                let outwards = Point::toward(heading + 90.0);
                let rect = Rect::beside(arrow.at(0.5), outwards, LABEL_GAP, text.size());
                Label::of_edge(edge, text, rect)
            });
            (arrow, label)
        })
    }

    /// The cheapest route for `edge` that touches no state and no label.
    fn find_route(&self, edge: &Edge) -> Option<Route> {
        let text = edge.kind.label().map(Text::label);
        let mut candidates = self.candidates(edge);
        candidates.sort_by_key(|&(_, penalty)| penalty as u32);

        let (mut best, mut lowest) = (None, f64::INFINITY);
        for (arrow, penalty) in candidates {
            // A later curve must be a whole pixel cheaper, so that rounding never breaks a tie.
            let limit = lowest - penalty - 1.0;
            let Some(cost) = self.canvas.cost_of_arrow(&arrow, [edge.from, edge.to], limit) else {
                continue;
            };
            let (rect, label_cost) = match &text {
                None => (None, 0.0),
                Some(text) => match self.place_label(&arrow, text, 0.5) {
                    Some((rect, label_cost)) => (Some(rect), label_cost),
                    None => continue,
                },
            };
            if cost + label_cost < limit && self.stays_outside(edge, &arrow) {
                (best, lowest) = (Some((arrow, rect)), penalty + cost + label_cost);
            }
        }

        let (arrow, rect) = best?;
        Some((arrow, text.zip(rect).map(|(text, rect)| Label::of_edge(edge, text, rect))))
    }

    /// The curves that `edge` could take, each with a penalty for being bent or lopsided.
    fn candidates(&self, edge: &Edge) -> Vec<(Arrow, f64)> {
        let turns = |most: i32| (-most..=most).map(|step| f64::from(step) * 15.0);
        if edge.from == edge.to {
            let ring =
                |turn: f64| (self.arrow(edge, turn - 115.0, turn - 65.0, 34.0), turn.abs() / 4.0);
            return turns(12).map(ring).collect();
        }

        let (heading, gap) = (self.span(edge).angle(), self.gap(edge));
        let mut candidates = Vec::new();
        for (out, back) in turns(7).flat_map(|out| turns(7).map(move |back| (out, back))) {
            for (share, oddness) in [(0.35, 0.0), (0.24, 6.0), (0.13, 20.0), (0.55, 10.0)] {
                // Arms that nearly meet would make a corner.
                if share * (Point::toward(out).x + Point::toward(back).x) < 0.75 {
                    let arm = gap * share;
                    let curve = self.arrow(edge, heading + out, heading + 180.0 - back, arm);
                    let bend = 0.25 * (out.abs() + back.abs()) + 0.75 * (out - back).abs();
                    candidates.push((curve, oddness + bend));
                }
            }
        }
        candidates
    }

    /// Whether `arrow` keeps out of its own two states, which the canvas lets it touch.
    fn stays_outside(&self, edge: &Edge, arrow: &Arrow) -> bool {
        let ends = [edge.from, edge.to].map(|state| self.drawing.centers[state]);
        arrow.samples().all(|at| ends.iter().all(|&center| (at - center).length() > RADIUS - 0.5))
    }

    /// The first of the cheapest free places along `arrow`, and its cost.
    fn place_label(&self, arrow: &Arrow, text: &Text, ideal: f64) -> Option<(Rect, f64)> {
        let cost = |(rect, penalty)| Some((rect, self.canvas.cost_of_label(rect)? + penalty));
        places_along(arrow, text.size(), ideal)
            .filter_map(cost)
            .min_by_key(|&(_, cost)| cost as u32)
    }

    fn add_route(&mut self, edge: &'g Edge, (arrow, label): Route) {
        self.add_arrow(edge, arrow);
        label.into_iter().for_each(|label| self.add_label(label));
    }

    fn add_arrow(&mut self, edge: &'g Edge, arrow: Arrow) {
        self.canvas.add_arrow(&arrow);
        self.drawing.arrows.push((edge, arrow));
    }

    fn add_label(&mut self, label: Label) {
        self.canvas.add_label(label.rect);
        self.drawing.labels.push(label);
    }
}

/// Places for a label on either side of `arrow`, with penalties. The best is the share `ideal` of
/// the way along it, and outside its bend or, if it is straight, above.
fn places_along(arrow: &Arrow, size: Point, ideal: f64) -> impl Iterator<Item = (Rect, f64)> {
    let [tail, .., base] = arrow.curve;
    let bulge = arrow.at(0.5) - (tail + base) * 0.5 + point(0.0, -0.5);
    let places = [0.5, 0.6, 0.4, 0.7, 0.3, 0.8, 0.2, 0.9].into_iter().flat_map(move |t: f64| {
        let normal = (arrow.at(t + 0.01) - arrow.at(t - 0.01)).normal();
        [normal, normal * -1.0].map(|side| {
            let is_inside = side.x * bulge.x + side.y * bulge.y < 0.0;
            let penalty = 100.0 * (t - ideal).abs() + if is_inside { 25.5 } else { 0.5 };
            (Rect::beside(arrow.at(t), side, LABEL_GAP, size), penalty)
        })
    });
    places.filter(|(rect, _)| arrow.samples().all(|at| rect.distance_to(at) > LABEL_GAP - 2.0))
}

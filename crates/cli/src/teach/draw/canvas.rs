//! A coarse map of what has been drawn, which gives each place a cost for the next edge or label.

use super::geometry::{Arrow, Point, Rect, point};

const CELL: f64 = 3.0;
const MAX_CELLS: f64 = 12e6;
/// No edge comes nearer than this to a label, or to a state that is not its own.
const CLEARANCE: f64 = 6.0;
/// Within this of anything drawn, an edge or a label costs more.
const CROWDING_RADIUS: f64 = 16.0;

/// What keeps everything else out of a cell.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Obstacle {
    #[default]
    Nothing,
    State(u16),
    Label,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    obstacle: Obstacle,
    /// Whether an edge passes. Edges may cross, but no label may be put here.
    has_edge: bool,
    crowding: u8,
}

pub struct Canvas {
    origin: Point,
    columns: usize,
    rows: usize,
    cells: Vec<Cell>,
}

impl Canvas {
    /// An empty canvas, unless `area` is too large for one.
    pub fn new(area: Rect) -> Option<Self> {
        let size = area.size() * (1.0 / CELL);
        let (columns, rows) = (size.x as usize, size.y as usize);
        // Off the whole pixels where states sit, so that rounding never decides a point's cell.
        let origin = area.min + point(0.37, 0.37);
        let cells =
            (size.x * size.y <= MAX_CELLS).then(|| vec![Cell::default(); columns * rows])?;
        Some(Self { origin, columns, rows, cells })
    }

    pub fn add_state(&mut self, state: usize, center: Point, radius: f64) {
        let center = Rect::around([center]);
        self.paint(center, radius + CROWDING_RADIUS, |cell, distance| {
            cell.obstruct(Obstacle::State(state as u16), distance - radius);
        });
    }

    pub fn add_label(&mut self, rect: Rect) {
        self.paint(rect, CROWDING_RADIUS, |cell, distance| {
            cell.obstruct(Obstacle::Label, distance)
        });
    }

    pub fn add_arrow(&mut self, arrow: &Arrow) {
        for sample in arrow.samples() {
            self.paint(Rect::around([sample]), CROWDING_RADIUS, |cell, distance| {
                cell.has_edge |= distance < CELL;
                cell.crowd(distance, 7.0);
            });
        }
        // Two ends in one place would read as one edge.
        for (end, peak) in [(arrow.curve[0], 40.0), ((arrow.curve[3] + arrow.tip) * 0.5, 60.0)] {
            self.paint(Rect::around([end]), CROWDING_RADIUS, |cell, distance| {
                cell.crowd(distance, peak)
            });
        }
    }

    /// The length of an edge between the states `ends`, plus a charge for all that it crowds.
    /// `None` if it hits something, or costs `limit` or more.
    pub fn cost_of_arrow(&self, arrow: &Arrow, ends: [usize; 2], limit: f64) -> Option<f64> {
        let (mut cost, mut last) = (0.0, arrow.curve[0]);
        for sample in arrow.samples() {
            let cell = self.cell(sample)?;
            match cell.obstacle {
                Obstacle::Nothing => {}
                Obstacle::State(state) if ends.contains(&usize::from(state)) => {}
                _ => return None,
            }
            cost += (sample - last).length() * (1.0 + f64::from(cell.crowding));
            last = sample;
            if cost >= limit {
                return None;
            }
        }
        Some(cost)
    }

    /// How crowded a label would be, or `None` if it would touch something.
    pub fn cost_of_label(&self, rect: Rect) -> Option<f64> {
        self.cell(rect.min).and(self.cell(rect.max))?;
        let (mut crowding, mut count) = (0.0, 0.0);
        for (index, _) in self.cells_near(rect, CELL / 2.0) {
            let cell = self.cells[index];
            if cell.has_edge || cell.obstacle != Obstacle::Nothing {
                return None;
            }
            (crowding, count) = (crowding + f64::from(cell.crowding), count + 1.0);
        }
        Some(50.0 * crowding / count)
    }

    fn cell(&self, at: Point) -> Option<Cell> {
        let Point { x, y } = (at - self.origin) * (1.0 / CELL);
        let is_inside = x >= 0.0 && y >= 0.0 && x < self.columns as f64 && y < self.rows as f64;
        is_inside.then(|| self.cells[y as usize * self.columns + x as usize])
    }

    fn paint(&mut self, shape: Rect, reach: f64, mut change: impl FnMut(&mut Cell, f64)) {
        for (index, distance) in self.cells_near(shape, reach) {
            change(&mut self.cells[index], distance);
        }
    }

    /// The cells whose centres are within `reach` of `shape`, with their distances.
    fn cells_near(&self, shape: Rect, reach: f64) -> impl Iterator<Item = (usize, f64)> + use<> {
        let Self { origin, columns, rows, .. } = *self;
        let Rect { min, max } = shape.grown(reach);
        let (min, max) = ((min - origin) * (1.0 / CELL), (max - origin) * (1.0 / CELL));
        let xs = min.x as usize..columns.min(max.x as usize + 1);
        let ys = min.y as usize..rows.min(max.y as usize + 1);
        ys.flat_map(move |y| xs.clone().map(move |x| (x, y))).filter_map(move |(x, y)| {
            let distance = shape.distance_to(origin + point(x as f64 + 0.5, y as f64 + 0.5) * CELL);
            (distance <= reach).then_some((y * columns + x, distance))
        })
    }
}

impl Cell {
    fn obstruct(&mut self, obstacle: Obstacle, distance: f64) {
        if distance <= CLEARANCE {
            self.obstacle = obstacle;
        }
        self.crowd(distance, 6.0);
    }

    /// Charges `peak` at a distance of 0, falling off to nothing at `CROWDING_RADIUS`.
    fn crowd(&mut self, distance: f64, peak: f64) {
        let nearness = 1.0 - distance.max(0.0) / CROWDING_RADIUS;
        self.crowding = self.crowding.max((peak * nearness * nearness).round() as u8);
    }
}

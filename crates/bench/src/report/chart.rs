//! The race as an SVG chart: a panel of bars for each cost, and a row for each workload.
//!
//! Bars start at 1× on a logarithmic axis that all panels share, so a loss points left.

use super::results::{Cost, Measured, Results, geometric_mean};
use crate::table::ABSENT;

const PANELS: [Cost; 4] = [Cost::Scan, Cost::ByLine, Cost::Build, Cost::Memory];
const LEFT: f64 = 136.0;
const TOP: f64 = 112.0;
const ROW: f64 = 19.0;
const PANEL: f64 = 186.0;
/// The part of a panel that bars may fill. Their figures stand to the right of it.
const BARS: f64 = 126.0;
const WIDTH: f64 = LEFT + PANEL * PANELS.len() as f64;
/// The ends of the axis, as powers of ten. A longer bar is cut off, and its figure tells.
const AXIS: (f64, f64) = (-1.0, 2.0);

/// The chart brings its own background, so it is legible where the page's theme is another.
const STYLE: &str = "<style>
text { fill: #1f2328 } .note { fill: #59636e } .strong { font-weight: bold }
.page { fill: #fff } .band { fill: #f1f4f7 } .grid { stroke: #d1d9e0 } .one { stroke: #59636e }
.win { fill: #0072b2 } .loss { fill: #c44e00 }
@media (prefers-color-scheme: dark) {
text { fill: #f0f6fc } .note { fill: #9ba4ae }
.page { fill: #0d1117 } .band { fill: #1a2029 } .grid { stroke: #3d444d } .one { stroke: #9ba4ae }
.win { fill: #56b4e9 } .loss { fill: #ff9d4d }
}
</style>";

/// A workload, or the mean of a set of them.
struct Row<'a> {
    top: f64,
    name: String,
    members: &'a [Measured],
    is_mean: bool,
}

pub fn draw(results: &Results) -> String {
    let rows = rows(results);
    let bottom = rows.last().map_or(TOP, |row| row.top + ROW);
    let height = bottom + 14.0;
    let title = "pmatch against the best peer in each column";
    let note = "Times as fast, or as small, on a logarithmic scale. A bar to the left is a loss.";
    let machine = format!("{}; one thread; seed {}.", results.processor, results.seed);
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">"#
        ),
        format!("<title>{title}</title>"),
        STYLE.into(),
        rectangle("page", 0.0, 0.0, WIDTH, height),
        format!(r#"<text x="16" y="26" font-size="16" class="strong">{title}</text>"#),
        text("note", 16.0, 44.0, "start", note),
        text("note", 16.0, 60.0, "start", &machine),
    ];
    for row in rows.iter().step_by(2) {
        svg.push(rectangle("band", 8.0, row.top, WIDTH - 16.0, ROW));
    }
    for row in &rows {
        svg.push(text(row.weight(), LEFT - 14.0, row.baseline(), "end", &row.name));
    }
    for (index, cost) in PANELS.into_iter().enumerate() {
        svg.extend(panel(cost, LEFT + PANEL * index as f64, bottom, &rows));
    }
    svg.join("\n") + "\n</svg>\n"
}

fn rows(results: &Results) -> Vec<Row<'_>> {
    let (mut rows, mut top) = (Vec::new(), TOP);
    for (set, members) in results.sets() {
        let singles = members.chunks(1).map(|one| (one[0].name.clone(), one, false));
        let mean = set.has_mean().then(|| ("geometric mean".into(), members, true));
        for (name, members, is_mean) in singles.chain(mean) {
            rows.push(Row { top, name, members, is_mean });
            top += ROW;
        }
        top += ROW / 2.0;
    }
    rows
}

impl Row<'_> {
    fn baseline(&self) -> f64 {
        self.top + 13.5
    }

    fn weight(&self) -> &'static str {
        if self.is_mean { "strong" } else { "" }
    }
}

fn panel(cost: Cost, left: f64, bottom: f64, rows: &[Row]) -> Vec<String> {
    let (lowest, highest) = AXIS;
    let x = |ratio: f64| {
        left + (ratio.log10().clamp(lowest, highest) - lowest) / (highest - lowest) * BARS
    };
    let mut svg = vec![text("strong", left + BARS / 2.0, TOP - 25.0, "middle", cost.title())];
    for tick in (lowest as i32..=highest as i32).map(|power| 10f64.powi(power)) {
        let class = if tick == 1.0 { "one" } else { "grid" };
        svg.push(format!(r#"<path class="{class}" d="M{} {}V{bottom}"/>"#, x(tick), TOP - 3.0));
        svg.push(text("note", x(tick), TOP - 8.0, "middle", &format!("{tick}×")));
    }
    for row in rows {
        let lead = geometric_mean(row.members, |it| it.lead(cost));
        let outcome = if lead.is_some_and(|lead| lead < 1.0) { "loss" } else { "win" };
        if let Some(lead) = lead {
            let (from, to) = (x(lead.min(1.0)), x(lead.max(1.0)));
            svg.push(rectangle(outcome, from, row.top + 4.0, to - from, ROW - 8.0));
        }
        let class = format!("{} {}", row.weight(), if outcome == "loss" { outcome } else { "" });
        let label = lead.map_or(ABSENT.into(), two_digits);
        svg.push(text(class.trim(), left + BARS + 38.0, row.baseline(), "end", &label));
    }
    svg
}

/// Timings are no more exact than this.
fn two_digits(ratio: f64) -> String {
    match ratio {
        ..0.01 => "<0.01".into(),
        ..1.0 => format!("{ratio:.2}"),
        ..9.95 => format!("{ratio:.1}"),
        _ => format!("{ratio:.0}"),
    }
}

fn rectangle(class: &str, x: f64, y: f64, width: f64, height: f64) -> String {
    format!(r#"<rect class="{class}" x="{x:.1}" y="{y}" width="{width:.1}" height="{height}"/>"#)
}

fn text(class: &str, x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text class="{class}" x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
}

//! A drawing as an SVG file that needs no font, script or style sheet of its own.

use std::fmt::{self, Display};

use super::geometry::{Arrow, Point, RADIUS, Rect, point};
use super::graph::{ACCEPTING_FILL, EdgeKind};
use super::part::Part;
use super::route::{Drawing, Label};
use super::text::{FONT_SIZE, LINE_HEIGHT, Text};

const MARGIN: f64 = 16.0;
const FOOTER_FONT_SIZE: f64 = 15.0;
/// No less than the mean width of the footer's characters.
const FOOTER_COLUMN: f64 = 0.5 * FOOTER_FONT_SIZE;
const SANS: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
const MONO: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";

pub struct Svg<'a> {
    pub drawing: &'a Drawing<'a>,
    pub medium: Medium,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    /// With a white ground and a footer.
    File,
    /// Inside a page, whose style sheet and script find each [`Part`] by its name.
    Page,
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Drawing { entrance, arrows, .. } = self.drawing;
        let is_file = self.medium == Medium::File;
        let content = self.content();
        let footer = if is_file { self.footer(content.size().x) } else { Vec::new() };
        let footer_line =
            |index| point(content.min.x, content.max.y + 32.0 + index as f64 * LINE_HEIGHT);
        let line_ends = footer.iter().enumerate().map(|(index, line)| {
            footer_line(index) + point(line.chars().count() as f64 * FOOTER_COLUMN, 0.0)
        });
        let corners = [content.min, content.max].into_iter().chain(line_ends);
        let page = Rect::around(corners).grown(MARGIN);
        let [x, y, width, height] =
            [page.min.x, page.min.y, page.size().x, page.size().y].map(|it| it.round() as i64);

        write!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#)?;
        writeln!(f, r#" viewBox="{x} {y} {width} {height}" font-size="{FONT_SIZE}">"#)?;
        if is_file {
            let area = format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#);
            writeln!(f, r#"<rect {area} fill="white"/>"#)?;
        }
        writeln!(f, r#"<g stroke-width="1.6">"#)?;
        // In reverse, so that the tree's edges lie on top.
        for (edge, arrow) in arrows.iter().rev() {
            self.write_part(f, edge.part(), |f| {
                write_arrow(f, arrow, edge.kind.color(), edge.kind == EdgeKind::Failure)
            })?;
        }
        write_arrow(f, entrance, "#000000", false)?;
        writeln!(f, "</g>")?;
        self.write_states(f)?;
        self.write_labels(f)?;
        writeln!(f, r##"<g font-family="{SANS}" font-size="{FOOTER_FONT_SIZE}" fill="#555555">"##)?;
        for (index, line) in footer.iter().enumerate() {
            writeln!(f, "<text {}>{line}</text>", place("", footer_line(index)))?;
        }
        writeln!(f, "</g>")?;
        writeln!(f, "</svg>")
    }
}

impl Svg<'_> {
    fn content(&self) -> Rect {
        let Drawing { centers, entrance, arrows, labels, .. } = self.drawing;
        let states = centers.iter().map(|&center| Rect::around([center]).grown(RADIUS));
        let boxes = states.chain(labels.iter().map(|label| label.rect));
        let curves =
            arrows.iter().map(|(_, arrow)| arrow).chain([entrance]).flat_map(Arrow::samples);
        Rect::around(boxes.flat_map(|rect| [rect.min, rect.max]).chain(curves))
    }

    /// The states' sets, in lines of about `width` that break between them, and then the note.
    fn footer(&self, width: f64) -> Vec<String> {
        let columns = (width / FOOTER_COLUMN).max(48.0) as usize;
        let mut lines: Vec<String> = Vec::new();
        for (state, set) in self.drawing.graph.states.iter().zip(&self.drawing.graph.sets) {
            let entry = &format!("{} = {set}", state.name);
            match lines.last_mut() {
                Some(line) if line.len() + entry.len() < columns => {
                    *line += &format!("\u{2003}{entry}")
                }
                _ => lines.extend(textwrap::wrap(entry, columns).into_iter().map(String::from)),
            }
        }
        lines.extend(self.drawing.graph.note.map(String::from));
        lines
    }

    fn write_states(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r#"<g font-family="{SANS}" text-anchor="middle" stroke-width="1.6">"#)?;
        let Drawing { graph, centers, .. } = self.drawing;
        for (index, (state, &center)) in graph.states.iter().zip(centers).enumerate() {
            let fill = if state.accepting { ACCEPTING_FILL } else { "white" };
            let circle = |f: &mut fmt::Formatter<'_>, radius: f64| {
                let center = place("c", center);
                writeln!(f, r#"<circle {center} r="{radius}" fill="{fill}" stroke="black"/>"#)
            };
            self.write_part(f, Part::State(index), |f| {
                circle(f, RADIUS)?;
                if state.accepting {
                    self.write_part(f, Part::Ring(index), |f| circle(f, RADIUS - 4.0))?;
                }
                writeln!(f, "<text {}>{}</text>", place("", baseline(center)), escape(&state.name))
            })?;
        }
        writeln!(f, "</g>")
    }

    fn write_labels(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r#"<g font-family="{MONO}" text-anchor="middle">"#)?;
        for label in &self.drawing.labels {
            self.write_part(f, label.part, |f| write_text(f, &label.text, label))?;
            if let (Medium::Page, Part::Outputs(state)) = (self.medium, label.part)
                && let Some(own) = &self.drawing.graph.states[state].own_output
            {
                let own = Text::caption(own);
                self.write_part(f, Part::OwnOutput(state), |f| write_text(f, &own, label))?;
            }
        }
        writeln!(f, "</g>")
    }

    fn write_part(
        &self,
        f: &mut fmt::Formatter<'_>,
        part: Part,
        write: impl FnOnce(&mut fmt::Formatter<'_>) -> fmt::Result,
    ) -> fmt::Result {
        if self.medium == Medium::File {
            return write(f);
        }
        let is_omitted = self.drawing.graph.omitted.iter().any(|edge| edge.part() == part);
        let class = if is_omitted { r#" class="omitted""# } else { "" };
        writeln!(f, r#"<g data-part="{part}"{class}>"#)?;
        write(f)?;
        writeln!(f, "</g>")
    }
}

/// `text` in the place and colour of `label`.
fn write_text(f: &mut fmt::Formatter<'_>, text: &Text, label: &Label) -> fmt::Result {
    let (center, lines) = ((label.rect.min + label.rect.max) * 0.5, &text.0);
    for (index, line) in lines.iter().enumerate() {
        let below = (index as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT;
        let at = place("", baseline(center + point(0.0, below - 1.0)));
        writeln!(f, r#"<text {at} fill="{}">{}</text>"#, label.color, escape(line))?;
    }
    Ok(())
}

/// Heads are drawn by hand, since slide programs differ in what they make of SVG's markers.
fn write_arrow(
    f: &mut fmt::Formatter<'_>,
    arrow: &Arrow,
    color: &str,
    dashed: bool,
) -> fmt::Result {
    let dashes = if dashed { r#" stroke-dasharray="6 4""# } else { "" };
    let [a, b, c, d] = arrow.curve.map(pair);
    writeln!(f, r#"<path d="M{a} C{b} {c} {d}" fill="none" stroke="{color}"{dashes}/>"#)?;
    let base = arrow.curve[3];
    let wing = (arrow.tip - base).normal() * 4.2;
    let [a, b, c] = [arrow.tip, base + wing, base - wing].map(pair);
    writeln!(f, r#"<path d="M{a} L{b} L{c} Z" fill="{color}"/>"#)
}

/// Where text must sit to look centred on `center`.
fn baseline(center: Point) -> Point {
    center + point(0.0, 6.0)
}

/// To a tenth of a pixel, and never `-0`. The nudge keeps exact halves from going either way.
fn rounded(value: f64) -> f64 {
    (value * 10.0 + 1e-6).round() / 10.0 + 0.0
}

fn pair(Point { x, y }: Point) -> String {
    format!("{},{}", rounded(x), rounded(y))
}

fn place(prefix: &str, Point { x, y }: Point) -> String {
    format!(r#"{prefix}x="{}" {prefix}y="{}""#, rounded(x), rounded(y))
}

/// Glyphs hold no control characters, so only markup is left to escape.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

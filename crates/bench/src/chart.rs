//! The race as an SVG bar chart.

use crate::table::ratio;

const WIDTH: f64 = 720.0;
const PLOT_LEFT: f64 = 130.0;
const PLOT_RIGHT: f64 = WIDTH - 60.0;
const PLOT_TOP: f64 = 64.0;
const ROW: f64 = 24.0;

/// One bar for each `(workload, ratio)`, from 1× on a logarithmic axis, so that a loss points left.
pub fn ratios(rows: &[(&str, f64)], goal: f64) -> String {
    let exponents = || rows.iter().map(|(_, value)| value.log2());
    let lowest = exponents().fold(0.0, f64::min).floor();
    let highest = exponents().fold(1.0, f64::max).ceil();
    let x = |value: f64| {
        PLOT_LEFT + (value.log2() - lowest) / (highest - lowest) * (PLOT_RIGHT - PLOT_LEFT)
    };
    let bottom = PLOT_TOP + ROW * rows.len() as f64;
    let height = bottom + 32.0;
    let title = "Scan speed of pmatch against the fastest peer on each workload";
    let upright = |value: f64, style: &str| {
        format!(r#"<path d="M{:.1} {}V{bottom}" {style}/>"#, x(value), PLOT_TOP - 4.0)
    };

    let mut svg = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="#24292f">"##
        ),
        format!("<title>{title}</title>"),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        format!(r#"<text x="16" y="26" font-size="15" font-weight="bold">{title}</text>"#),
    ];
    for exponent in lowest as i32..=highest as i32 {
        let tick = 2f64.powi(exponent);
        svg.push(upright(
            tick,
            if exponent == 0 { r#"stroke="black""# } else { r##"stroke="#ddd""## },
        ));
        svg.push(text(x(tick), bottom + 18.0, "middle", &format!("{tick}×")));
    }
    svg.push(upright(goal, r##"stroke="#777" stroke-dasharray="4 3""##));
    svg.push(text(x(goal), PLOT_TOP - 10.0, "middle", &format!("goal {goal}×")));
    for (index, &(name, value)) in rows.iter().enumerate() {
        let top = PLOT_TOP + ROW * index as f64;
        let (left, right) = (x(value.min(1.0)), x(value.max(1.0)));
        let colour = if value < 1.0 { "#d55e00" } else { "#0072b2" };
        svg.push(format!(
            r#"<rect x="{left:.1}" y="{}" width="{:.1}" height="16" fill="{colour}"/>"#,
            top + 4.0,
            right - left
        ));
        svg.push(text(PLOT_LEFT - 10.0, top + 16.0, "end", name));
        svg.push(text(right.max(x(goal)) + 6.0, top + 16.0, "start", &ratio(value)));
    }
    svg.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
}

//! Goals: a bound on a ratio, held against every case that was measured.

use crate::table::{Table, ratio};

pub struct Goal {
    measure: &'static str,
    bound: f64,
    higher_is_better: bool,
    cases: Vec<(String, f64)>,
}

impl Goal {
    pub fn at_least(bound: f64, measure: &'static str) -> Self {
        Self { measure, bound, higher_is_better: true, cases: Vec::new() }
    }

    pub fn at_most(bound: f64, measure: &'static str) -> Self {
        Self { higher_is_better: false, ..Self::at_least(bound, measure) }
    }

    /// Holds `value` against the goal, and returns it as a cell.
    pub fn record(&mut self, case: &str, value: f64) -> String {
        self.cases.push((case.into(), value));
        ratio(value)
    }

    /// Below 1 when `value` misses the goal.
    fn margin(&self, value: f64) -> f64 {
        if self.higher_is_better { value / self.bound } else { self.bound / value }
    }

    fn row(&self) -> Option<[String; 4]> {
        let (case, worst) =
            self.cases.iter().min_by(|a, b| self.margin(a.1).total_cmp(&self.margin(b.1)))?;
        let missed = self.cases.iter().filter(|(_, value)| self.margin(*value) < 1.0);
        let missed: Vec<_> = missed.map(|(case, _)| case.as_str()).collect();
        Some([
            self.measure.into(),
            format!("{} {}×", if self.higher_is_better { "≥" } else { "≤" }, self.bound),
            format!("{} ({case})", ratio(*worst)),
            match missed.len() {
                0 => "yes".into(),
                1 => "**no**".into(),
                _ => format!("**no**: {}", missed.join(", ")),
            },
        ])
    }
}

/// Prints whether each goal is met, leaving out those of which no case ran.
pub fn report(goals: &[Goal]) {
    let rows: Vec<_> = goals.iter().filter_map(Goal::row).collect();
    if !rows.is_empty() {
        let mut table = Table::new(["Goal", "Required", "Worst case", "Met"]);
        rows.into_iter().for_each(|row| table.row(row));
        println!("{table}");
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

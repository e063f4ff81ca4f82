//! Points, boxes and curves. The unit is a pixel, y grows downwards, and angles are in degrees.

use std::ops::{Add, Mul, Sub};

/// That of a state, outer ring included.
pub const RADIUS: f64 = 20.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    /// The vector of length 1 at `angle`.
    pub fn toward(angle: f64) -> Self {
        let (y, x) = angle.to_radians().sin_cos();
        Self { x, y }
    }

    pub fn angle(self) -> f64 {
        self.y.atan2(self.x).to_degrees()
    }

    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// The vector of length 1 at a right angle to this one.
    pub fn normal(self) -> Self {
        point(self.y, -self.x) * (1.0 / self.length())
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn centered(center: Point, size: Point) -> Self {
        Self { min: center - size * 0.5, max: center + size * 0.5 }
    }

    /// The box of `size` that lies in `direction` from `from`, and is `gap` away from it.
    pub fn beside(from: Point, direction: Point, gap: f64, size: Point) -> Self {
        // Its near side is centred where `direction` is along an axis, and slides to a corner.
        let offset = |along: f64, size: f64| (3.0 * along).clamp(-1.0, 1.0) * size / 2.0;
        let to_center = point(offset(direction.x, size.x), offset(direction.y, size.y));
        Self::centered(from + direction * gap + to_center, size)
    }

    /// The least box that holds all of `points`.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self { min: point(f64::MAX, f64::MAX), max: point(f64::MIN, f64::MIN) };
        points.into_iter().fold(empty, |Self { min, max }, Point { x, y }| Self {
            min: point(min.x.min(x), min.y.min(y)),
            max: point(max.x.max(x), max.y.max(y)),
        })
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    /// 0 for a point inside.
    pub fn distance_to(self, Point { x, y }: Point) -> f64 {
        point(x - x.clamp(self.min.x, self.max.x), y - y.clamp(self.min.y, self.max.y)).length()
    }
}

/// A cubic Bézier curve, and an arrowhead from its end to `tip`.
#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub curve: [Point; 4],
    pub tip: Point,
}

impl Arrow {
    pub const HEAD_LENGTH: f64 = 11.0;

    /// From `tail`, leaving in the direction `out`, to `tip`, coming from the direction `back`.
    /// The curve keeps those directions for about `arm`.
    pub fn new((tail, out): (Point, Point), (tip, back): (Point, Point), arm: f64) -> Self {
        let base = tip + back * Self::HEAD_LENGTH;
        Self { curve: [tail, tail + out * arm, base + back * arm, base], tip }
    }

    /// The curve's point at `t`, from 0 to 1.
    pub fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.curve, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    /// Points from the tail to the tip, no more than 4 apart.
    pub fn samples(&self) -> impl Iterator<Item = Point> {
        // A cubic moves at most three times as fast as the longest side of its control polygon.
        let sides = self.curve.windows(2).map(|side| (side[1] - side[0]).length());
        let steps = (sides.fold(1.0, f64::max) * 3.0 / 4.0).ceil();
        let base = self.curve[3];
        let curve = (0..=steps as u32).map(move |step| self.at(f64::from(step) / steps));
        curve.chain([0.33, 0.67, 1.0].map(|t| base + (self.tip - base) * t))
    }
}

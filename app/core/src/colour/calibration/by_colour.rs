//! Telling what was lit from the light itself, where a file does not say.

use super::collector::Reading;
use super::together::Together;
use crate::board::{EmitterColour, Fixture, Xyy};
use crate::light::nominal::{RGB, nominal};
use crate::light::space::Uv;

/// An indicator's green, at 570 nm, is nearer to a warm white than to the typical green.
const YELLOW_GREEN: [f64; 2] = [0.44, 0.55];
/// In u′v′. Two readings of one LED are nearer than this.
const SAME_COLOUR: f64 = 0.002;
/// Two readings of one LED at one drive differ by less than this share.
const SAME_LUMINANCE: f64 = 0.05;

pub(super) fn is_white(colour: EmitterColour) -> bool {
    !RGB.contains(&colour) && colour != EmitterColour::Amber
}

fn typical_xy(colour: EmitterColour) -> [f64; 2] {
    Uv::of(nominal(colour)).map(Uv::xy).unwrap_or_default()
}

fn delta_uv(a: Xyy, b: Xyy) -> f64 {
    Uv::from_xy([a.x, a.y]).distance_to(Uv::from_xy([b.x, b.y]))
}

/// The one of `colours` whose typical LED is nearest to `light`.
pub(super) fn nearest(light: Xyy, colours: &[EmitterColour]) -> Option<EmitterColour> {
    let to = |[x, y]: [f64; 2]| (x - light.x).hypot(y - light.y);
    let distance = |&colour: &EmitterColour| match colour {
        EmitterColour::Green => to(typical_xy(colour)).min(to(YELLOW_GREEN)),
        _ => to(typical_xy(colour)),
    };
    colours.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

fn looks_white(light: Xyy) -> bool {
    nearest(light, &EmitterColour::ALL).is_some_and(is_white)
}

/// Whether two readings may be of the same LED at the same drive.
pub(super) fn is_repeat(a: Xyy, b: Xyy) -> bool {
    delta_uv(a, b) < SAME_COLOUR && (a.luminance / b.luminance - 1.0).abs() < SAME_LUMINANCE
}

/// The colour of the emitter that gave `light`, which is one of the `lights` of single emitters.
pub(super) fn colour_of(light: Xyy, lights: &[Xyy], fixture: &Fixture) -> EmitterColour {
    let colour = nearest(light, &EmitterColour::ALL).unwrap_or(EmitterColour::White);
    if !is_white(colour) {
        return colour;
    }
    let colours = fixture.emitters.iter().map(|emitter| emitter.colour);
    let mut whites: Vec<_> = colours.filter(|&own| is_white(own)).collect();
    whites.sort_by(|&a, &b| typical_xy(a)[0].total_cmp(&typical_xy(b)[0]));
    // With a reading for each white, the cooler is the cool one, however warm both are.
    let read: Vec<_> = lights.iter().copied().filter(|&own| looks_white(own)).collect();
    let alike = read.iter().filter(|&&own| delta_uv(own, light) < SAME_COLOUR).count();
    if read.len() == whites.len() && alike == 1 {
        whites[read.iter().filter(|own| own.x < light.x).count()]
    } else {
        nearest(light, &whites).unwrap_or(colour)
    }
}

/// Whether `reading`, which is one of `all`, is of every emitter at once.
pub(super) fn is_of_all(reading: &Reading, all: &[&Reading], fixture: &Fixture) -> bool {
    let (light, emitters) = (reading.light, &fixture.emitters);
    if emitters.len() < 2 {
        return false;
    }
    if looks_white(light) && !emitters.iter().any(|emitter| is_white(emitter.colour)) {
        return true;
    }
    let others = all.iter().map(|own| own.light).filter(|&own| !is_repeat(own, light));
    let others: Vec<_> = others.collect();
    if others.len() >= emitters.len() {
        // It is clearly brighter than any other, and a colour of its own.
        let most = others.iter().map(|own| own.luminance).fold(0.0, f64::max);
        let sum: f64 = others.iter().map(|own| own.luminance).sum();
        return light.luminance > most + (sum - most) / 4.0
            && others.iter().all(|&own| delta_uv(own, light) > SAME_COLOUR);
    }
    // By itself, it is nearer to the sum of an earlier calibration than to any part of that.
    let earlier = Together::of_all(light).deviation(fixture).filter(|_| others.is_empty());
    earlier.is_some_and(|sum| {
        let distance = |to: Xyy| {
            let brighter = (light.luminance / to.luminance).ln().abs();
            let weight = if reading.scale.is_relative { 0.0 } else { SAME_COLOUR / SAME_LUMINANCE };
            delta_uv(light, to) + weight * brighter
        };
        let mut parts = emitters.iter().filter_map(|emitter| emitter.measured);
        parts.all(|part| distance(sum.predicted) < distance(part))
    })
}

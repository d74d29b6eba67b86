//! The colours of single wavelengths and of spectra, under the CIE 1931 2° observer.

use std::array;
use std::sync::LazyLock;

use super::observer::{self, OBSERVER};
use super::space::Uv;

const FIRST_NM: f64 = 380.0;
const STEP_NM: f64 = 5.0;
/// At 555 nm, where ȳ is 1.
const LUMENS_PER_WATT: f64 = 683.0;

static LOCUS: LazyLock<[[f64; 2]; 65]> = LazyLock::new(|| {
    array::from_fn(|index| {
        let [x, y, z] = xyz_of_wavelength(FIRST_NM + STEP_NM * index as f64);
        [x / (x + y + z), y / (x + y + z)]
    })
});

/// The observer's x̄, ȳ and z̄.
fn xyz_of_wavelength(nm: f64) -> [f64; 3] {
    let position = nm - observer::FIRST_NM;
    if !(0.0..=(OBSERVER.len() - 1) as f64).contains(&position) {
        return [0.0; 3];
    }
    let [below, above] = [position.floor(), position.ceil()].map(|index| OBSERVER[index as usize]);
    array::from_fn(|axis| below[axis] + (above[axis] - below[axis]) * position.fract())
}

/// The X, Y and Z of a spectrum: pairs of a wavelength in nm, rising, and a power.
///
/// Watts per nm give lumens. The steps may be uneven, as a spectrometer's pixels are.
pub(crate) fn xyz_of_spectrum(samples: &[(f64, f64)]) -> [f64; 3] {
    let mut sum = [0.0; 3];
    for (index, &(nm, power)) in samples.iter().enumerate() {
        let (before, after) = (index.saturating_sub(1), (index + 1).min(samples.len() - 1));
        let width_nm = (samples[after].0 - samples[before].0) / (after - before).max(1) as f64;
        for (sum, seen) in sum.iter_mut().zip(xyz_of_wavelength(nm)) {
            *sum += LUMENS_PER_WATT * power * seen * width_nm;
        }
    }
    sum
}

/// The x and y of each wavelength from 380 nm to 700 nm, in steps of 5 nm.
pub fn spectral_locus() -> &'static [[f64; 2]] {
    &*LOCUS
}

/// The x and y of one wavelength. Past 700 nm, red gets no redder.
pub(crate) fn xy_of_wavelength(nm: f64) -> [f64; 2] {
    let position = ((nm - FIRST_NM) / STEP_NM).clamp(0.0, (LOCUS.len() - 1) as f64);
    let [below, above] = [position.floor(), position.ceil()].map(|index| LOCUS[index as usize]);
    [0, 1].map(|axis| below[axis] + (above[axis] - below[axis]) * position.fract())
}

/// How far `xy` lies outside the colours that exist, in u′v′.
pub(crate) fn distance_outside(xy: [f64; 2]) -> f64 {
    let point = Uv::from_xy(xy);
    let corners = LOCUS.iter().copied().map(Uv::from_xy);
    let edges = corners.clone().zip(corners.cycle().skip(1));
    let is_crossed = |&(a, b): &(Uv, Uv)| {
        (a.v > point.v) != (b.v > point.v)
            && point.u < a.u + (b.u - a.u) * (point.v - a.v) / (b.v - a.v)
    };
    if edges.clone().filter(is_crossed).count() % 2 == 1 {
        return 0.0;
    }
    edges.map(|(a, b)| point.distance_to(point.nearest_between(a, b))).fold(f64::MAX, f64::min)
}

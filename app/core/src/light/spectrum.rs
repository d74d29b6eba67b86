//! The colours of single wavelengths, under the CIE 1931 2° observer.

use super::space::Uv;

const FIRST_NM: f64 = 380.0;
const STEP_NM: f64 = 5.0;

#[rustfmt::skip]
static LOCUS: [[f64; 2]; 65] = [
    [0.17411, 0.00496], [0.17401, 0.00498], [0.17380, 0.00492], [0.17356, 0.00492],
    [0.17334, 0.00480], [0.17302, 0.00478], [0.17258, 0.00480], [0.17209, 0.00483],
    [0.17141, 0.00510], [0.17030, 0.00579], [0.16888, 0.00690], [0.16690, 0.00856],
    [0.16441, 0.01086], [0.16110, 0.01379], [0.15664, 0.01770], [0.15099, 0.02274],
    [0.14396, 0.02970], [0.13550, 0.03988], [0.12412, 0.05780], [0.10959, 0.08684],
    [0.09129, 0.13270], [0.06871, 0.20072], [0.04539, 0.29498], [0.02346, 0.41270],
    [0.00817, 0.53842], [0.00386, 0.65482], [0.01387, 0.75019], [0.03885, 0.81202],
    [0.07430, 0.83380], [0.11416, 0.82621], [0.15472, 0.80586], [0.19288, 0.78163],
    [0.22962, 0.75433], [0.26578, 0.72432], [0.30160, 0.69231], [0.33736, 0.65885],
    [0.37310, 0.62445], [0.40874, 0.58961], [0.44406, 0.55471], [0.47877, 0.52020],
    [0.51249, 0.48659], [0.54479, 0.45443], [0.57515, 0.42423], [0.60293, 0.39650],
    [0.62704, 0.37249], [0.64823, 0.35139], [0.66576, 0.33401], [0.68008, 0.31975],
    [0.69150, 0.30834], [0.70061, 0.29930], [0.70792, 0.29203], [0.71403, 0.28593],
    [0.71903, 0.28093], [0.72303, 0.27695], [0.72599, 0.27401], [0.72827, 0.27173],
    [0.72997, 0.27003], [0.73109, 0.26891], [0.73199, 0.26801], [0.73272, 0.26728],
    [0.73342, 0.26658], [0.73405, 0.26595], [0.73439, 0.26561], [0.73459, 0.26541],
    [0.73469, 0.26531],
];

/// The x and y of each wavelength from 380 nm to 700 nm, in steps of 5 nm.
pub fn spectral_locus() -> &'static [[f64; 2]] {
    &LOCUS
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

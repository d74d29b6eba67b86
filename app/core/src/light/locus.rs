//! The Planckian locus.
//!
//! The polynomials in 1000 K / T are least-squares fits to Planck's law under the CIE 1931
//! observer. From 1000 K to 20000 K they are within 0.00005 of it in u′v′.

use super::space::Uv;

#[rustfmt::skip]
const U: [f64; 10] = [
    2.685_927_4, -13.983_941_4, 31.241_883_8, -38.965_525_2, 29.316_449_3, -13.016_087_2,
    2.587_155_8, 0.352_279_3, 0.049_589, 0.180_290_1,
];
#[rustfmt::skip]
const V: [f64; 10] = [
    -5.011_968_5, 28.513_109_7, -71.026_067_8, 101.679_568_9, -91.952_329_5, 53.784_668_5,
    -19.343_823_4, 3.239_228_1, 0.252_494_6, 0.397_049_7,
];

/// Further from the locus than this, the CIE gives a light no temperature.
pub(crate) const LARGEST_DUV: f64 = 0.05;

pub(crate) fn chromaticity(kelvin: f64) -> Uv {
    let reciprocal = 1000.0 / kelvin.clamp(1000.0, 20000.0);
    let evaluate =
        |terms: [f64; 10]| terms.into_iter().fold(0.0, |sum, term| sum * reciprocal + term);
    Uv { u: evaluate(U), v: evaluate(V) }
}

/// The point `duv` away from the locus, at right angles to it in the 1960 diagram.
pub(crate) fn tinted(kelvin: f64, duv: f64) -> Uv {
    let kelvin = kelvin.clamp(1000.0, 20000.0);
    let [warmer, here, cooler] = [0.999, 1.0, 1.001].map(|factor| chromaticity(kelvin * factor));
    let (du, dv) = (warmer.u - cooler.u, (warmer.v - cooler.v) * 2.0 / 3.0);
    let reach = duv.clamp(-LARGEST_DUV, LARGEST_DUV) / du.hypot(dv);
    Uv { u: here.u - reach * dv, v: here.v + reach * du * 3.0 / 2.0 }
}

/// The correlated colour temperature in kelvin and Duv, for a light that is near the locus.
pub(crate) fn temperature(light: Uv) -> Option<(f64, f64)> {
    // Both are defined in the 1960 diagram, whose v is two thirds of v′.
    let offset = |mired: f64| {
        let on_locus = chromaticity(1e6 / mired);
        let (du, dv) = (light.u - on_locus.u, (light.v - on_locus.v) * 2.0 / 3.0);
        du.hypot(dv).copysign(dv)
    };
    let (mut low, mut high) = (50.0, 1000.0);
    while high - low > 1e-3 {
        let third = (high - low) / 3.0;
        if offset(low + third).abs() < offset(high - third).abs() {
            high -= third;
        } else {
            low += third;
        }
    }
    let is_past_an_end = !(50.01..999.99).contains(&low) && offset(low).abs() > 0.001;
    (offset(low).abs() <= LARGEST_DUV && !is_past_an_end).then(|| (1e6 / low, offset(low)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The figures are from colour-science 0.4.7: Planck's law over 360 to 830 nm, and Ohno's method.
    #[test]
    fn the_locus_agrees_with_colour_science() {
        for (kelvin, xy) in [
            (1000.0, [0.652_753, 0.344_460]),
            (2700.0, [0.459_863, 0.410_600]),
            (4000.0, [0.380_442, 0.376_749]),
            (6500.0, [0.313_528, 0.323_630]),
            (20000.0, [0.256_458, 0.257_631]),
        ] {
            assert!(chromaticity(kelvin).distance_to(Uv::from_xy(xy)) < 5e-5, "{kelvin} K");
        }
        let (kelvin, duv) = temperature(Uv::from_xy([0.3127, 0.3290])).unwrap();
        assert!((kelvin - 6504.3).abs() < 3.0 && (duv - 0.003_207).abs() < 3e-5, "{kelvin} {duv}");
    }

    #[test]
    fn saturated_colours_have_no_temperature() {
        assert_eq!(temperature(Uv::from_xy([0.182, 0.723])), None);
        assert_eq!(temperature(Uv::from_xy([0.691, 0.309])), None);
    }
}

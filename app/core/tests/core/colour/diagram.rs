use ledbench_core::colour::{Mixer, Tone, WishError, srgb_from_xy};

use crate::rig::fixture_board;

#[test]
fn a_tint_follows_its_temperature() {
    assert_eq!("3000K+0.005".parse(), Ok(Tone::Tinted { kelvin: 3000.0, duv: 0.005 }));
    assert_eq!("3000k-0.05".parse(), Ok(Tone::Tinted { kelvin: 3000.0, duv: -0.05 }));
    assert!(matches!("3000K+0.06".parse::<Tone>(), Err(WishError::Tint(_))));
    for text in ["3000K0.005", "3000K+", "pink", "black"] {
        assert!(matches!(text.parse::<Tone>(), Err(WishError::Colour(_))), "{text}");
    }
}

#[test]
fn the_gamut_is_the_hull_of_the_emitters() {
    let gamut = |colours: &[&str]| -> Vec<_> {
        let corners = Mixer::new(&fixture_board("pca9634", "", colours).fixtures[0]).gamut();
        corners.into_iter().map(|xy| xy.map(|part| (part * 1000.0).round() as u16)).collect()
    };
    let all = gamut(&["red", "green", "blue", "white", "amber"]);
    assert_eq!(all, [[131, 78], [691, 309], [586, 413], [182, 723]]);
    assert_eq!(gamut(&["warm-white", "cool-white"]), [[314, 324], [460, 411]]);
    assert_eq!(gamut(&["red", "red"]), [[691, 309]]);
}

#[test]
fn the_diagram_is_painted_in_srgb() {
    let bytes = |xy| srgb_from_xy(xy).map(|part| (part * 255.0).round() as u8);
    assert_eq!(bytes([0.3127, 0.3290]), [255; 3]);
    assert_eq!(bytes([0.64, 0.33]), [255, 0, 0]);
    assert_eq!(bytes([0.2, 0.75]), [0, 255, 0]);
}

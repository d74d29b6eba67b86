//! Every colour, size and font of the window. An LED's own colour is data, and is not here.

use std::sync::Arc;

use eframe::egui::{
    self, Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, TextStyle, Ui, Visuals, vec2,
};
use serde::{Deserialize, Serialize};

pub(super) const ROW_HEIGHT: f32 = 26.0;
pub(super) const CONTROL_HEIGHT: f32 = 22.0;
/// A pane that is taller than this has room for more than its main job.
pub(super) const ENLARGED_HEIGHT: f32 = 400.0;
pub(super) const GAP: f32 = 8.0;
pub(super) const RADIUS: u8 = 5;
pub(super) const PANE_MARGIN: Margin = Margin::symmetric(12, 8);

pub(super) const BODY: FontId = FontId::proportional(12.5);
pub(super) const SMALL: FontId = FontId::proportional(11.0);
pub(super) const TITLE: FontId = FontId::proportional(14.5);
pub(super) const MONO: FontId = FontId::monospace(12.0);
pub(super) const SMALL_MONO: FontId = FontId::monospace(10.5);

const ICON_FAMILY: &str = "icons";

/// Which theme is in use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Shade {
    #[default]
    Dark,
    Light,
}

/// Colours by role.
#[derive(Debug)]
pub(super) struct Theme {
    pub(super) backdrop: Color32,
    pub(super) pane: Color32,
    /// Under text boxes and plots.
    pub(super) well: Color32,
    pub(super) control: Color32,
    pub(super) raised: Color32,
    pub(super) line: Color32,
    pub(super) weak: Color32,
    pub(super) text: Color32,
    pub(super) strong: Color32,
    pub(super) accent: Color32,
    pub(super) on_accent: Color32,
    pub(super) selected: Color32,
    pub(super) bit_set: Color32,
    pub(super) good: Color32,
    pub(super) warning: Color32,
    pub(super) error: Color32,
}

const fn hex(rgb: u32) -> Color32 {
    let [_, red, green, blue] = rgb.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

impl Theme {
    pub(super) const DARK: Self = Self {
        backdrop: hex(0x0e0f11),
        pane: hex(0x16181b),
        well: hex(0x0e0f11),
        control: hex(0x22252a),
        raised: hex(0x353a42),
        line: hex(0x282b31),
        weak: hex(0x8b919a),
        text: hex(0xc9cdd3),
        strong: hex(0xffffff),
        accent: hex(0x4c9aff),
        on_accent: hex(0x0b1220),
        selected: hex(0x1f2f49),
        bit_set: hex(0x2f5d9e),
        good: hex(0x3fbf72),
        warning: hex(0xf0b03c),
        error: hex(0xff6b66),
    };

    const LIGHT: Self = Self {
        backdrop: hex(0xeceef1),
        pane: hex(0xfcfcfd),
        well: hex(0xf0f2f5),
        control: hex(0xdadee4),
        raised: hex(0xc6ccd5),
        line: hex(0xd3d7dd),
        weak: hex(0x5f6670),
        text: hex(0x2b3038),
        strong: hex(0x08090b),
        accent: hex(0x1766d6),
        on_accent: hex(0xffffff),
        selected: hex(0xd5e4fb),
        bit_set: hex(0x9fc3f7),
        good: hex(0x15803d),
        warning: hex(0xa15c00),
        error: hex(0xc42b26),
    };

    pub(super) fn of(ui: &Ui) -> &'static Self {
        if ui.visuals().dark_mode { &Self::DARK } else { &Self::LIGHT }
    }

    /// Restyles egui's own widgets, starting from `visuals`.
    pub(super) fn paint(&self, visuals: &mut Visuals) {
        let widgets = &mut visuals.widgets;
        for (state, fill, text) in [
            (&mut widgets.noninteractive, self.pane, self.text),
            (&mut widgets.inactive, self.control, self.text),
            (&mut widgets.hovered, self.raised, self.strong),
            (&mut widgets.active, self.raised, self.strong),
            (&mut widgets.open, self.raised, self.strong),
        ] {
            (state.bg_fill, state.weak_bg_fill) = (fill, fill);
            state.bg_stroke = Stroke::NONE;
            state.fg_stroke = Stroke::new(1.2, text);
            state.corner_radius = CornerRadius::same(RADIUS);
            state.expansion = 0.0;
        }
        widgets.noninteractive.bg_stroke = Stroke::new(1.0, self.line);
        visuals.selection.bg_fill = self.selected.lerp_to_gamma(self.bit_set, 0.3);
        visuals.selection.stroke = Stroke::new(1.0, self.text);
        visuals.weak_text_color = Some(self.weak);
        visuals.extreme_bg_color = self.well;
        visuals.panel_fill = self.backdrop;
        visuals.window_fill = self.pane;
        visuals.window_stroke = Stroke::new(1.0, self.raised);
        visuals.warn_fg_color = self.warning;
        visuals.error_fg_color = self.error;
        visuals.popup_shadow =
            Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(70) };
    }
}

impl Shade {
    pub(super) fn other(self) -> Self {
        if self == Self::Dark { Self::Light } else { Self::Dark }
    }

    pub(super) fn apply(self, ctx: &egui::Context) {
        ctx.set_theme(if self == Self::Dark { egui::Theme::Dark } else { egui::Theme::Light });
    }
}

pub(super) fn icon_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(ICON_FAMILY.into()))
}

pub(super) fn install(ctx: &egui::Context) {
    ctx.set_fonts(fonts());
    for (shade, theme) in [(egui::Theme::Dark, Theme::DARK), (egui::Theme::Light, Theme::LIGHT)] {
        ctx.style_mut_of(shade, |style| {
            theme.paint(&mut style.visuals);
            style.text_styles.extend([
                (TextStyle::Body, BODY),
                (TextStyle::Button, BODY),
                (TextStyle::Small, SMALL),
                (TextStyle::Heading, TITLE),
                (TextStyle::Monospace, MONO),
            ]);
            style.interaction.selectable_labels = false;
            style.spacing.item_spacing = vec2(GAP, GAP / 2.0);
            style.spacing.button_padding = vec2(10.0, 3.0);
            style.spacing.interact_size = vec2(CONTROL_HEIGHT, CONTROL_HEIGHT);
            style.spacing.tooltip_width = 340.0;
            style.spacing.scroll = egui::style::ScrollStyle::thin();
        });
    }
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let icons = FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES);
    fonts.font_data.insert(ICON_FAMILY.into(), Arc::new(icons));
    fonts.font_data.insert("Inter".into(), Arc::new(FontData::from_owned(literal_inter())));
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, "Inter".into());
    fonts.families.entry(FontFamily::Monospace).or_default().push("Inter".into());
    fonts.families.insert(icon_font(0.0).family, vec![ICON_FAMILY.into(), "Inter".into()]);
    fonts
}

/// Inter's contextual alternates draw 0x62 as 0×62, and egui cannot switch a feature off.
/// Under a tag that no shaper knows, the feature is never used.
fn literal_inter() -> Vec<u8> {
    let mut font = ttf_inter::REGULAR.to_vec();
    for (start, _) in ttf_inter::REGULAR.windows(4).enumerate().filter(|(_, tag)| tag == b"calt") {
        font[start..start + 4].copy_from_slice(b"calu");
    }
    font
}

//! Pictures of the real window.

use std::sync::{Arc, OnceLock};

use eframe::egui::{ColorImage, Context, Rect, ScreenshotCallback, ViewportCommand, pos2};

/// Enough for sizes that are measured in one frame and used in the next, and for menus to fade.
const SETTLING_FRAMES: u32 = 12;

/// It takes one picture, which its clones share.
#[derive(Debug, Clone, Default)]
pub(super) struct Camera {
    frames: u32,
    picture: Arc<OnceLock<Arc<ColorImage>>>,
}

impl Camera {
    /// Counts a frame if the scene `is_ready`, and takes the picture when it is time.
    pub(super) fn advance(&mut self, ctx: &Context, is_ready: bool) {
        ctx.request_repaint();
        self.frames += u32::from(is_ready);
        if self.frames >= SETTLING_FRAMES && !self.has_picture() {
            let picture = Arc::clone(&self.picture);
            let keep = ScreenshotCallback::new(move |image| drop(picture.set(image)));
            ctx.send_viewport_cmd(ViewportCommand::Screenshot(keep));
        }
    }

    pub(super) fn has_picture(&self) -> bool {
        self.picture.get().is_some()
    }

    /// An `area` of the picture, or all of it, as a PNG file.
    pub(super) fn png_of(
        &self,
        area: Option<Rect>,
        pixels_per_point: f32,
    ) -> Option<Result<Vec<u8>, png::EncodingError>> {
        let image = self.picture.get()?;
        let whole =
            Rect::from_two_pos(pos2(0.0, 0.0), pos2(image.width() as f32, image.height() as f32));
        let area = area.map(|area| (area * pixels_per_point).intersect(whole));
        Some(encode(&image.region(&area.filter(Rect::is_positive).unwrap_or(whole), None)))
    }
}

fn encode(image: &ColorImage) -> Result<Vec<u8>, png::EncodingError> {
    let pixels: Vec<u8> = image.pixels.iter().flat_map(|p| [p.r(), p.g(), p.b()]).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, image.width() as u32, image.height() as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(file)
}

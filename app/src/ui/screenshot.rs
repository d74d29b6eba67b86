//! A picture of the real window, for `--screenshot`.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use eframe::egui::{ColorImage, Context, ScreenshotCallback, ViewportCommand};
use ledbench_core::files::write_atomically;

/// Enough for sizes that are measured in one frame and used in the next.
const SETTLING_FRAMES: u32 = 6;

/// Clones share the picture.
#[derive(Debug, Clone)]
pub(super) struct Screenshot {
    path: PathBuf,
    frames: u32,
    picture: Arc<OnceLock<Arc<ColorImage>>>,
}

impl Screenshot {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, frames: 0, picture: Arc::default() }
    }

    /// Counts a frame, takes the picture when it is time, and then closes the window.
    pub(super) fn advance(&mut self, ctx: &Context, is_bus_idle: bool) {
        ctx.request_repaint();
        self.frames += u32::from(is_bus_idle);
        if self.picture.get().is_some() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        } else if self.frames >= SETTLING_FRAMES {
            let picture = Arc::clone(&self.picture);
            let keep = ScreenshotCallback::new(move |image| drop(picture.set(image)));
            ctx.send_viewport_cmd(ViewportCommand::Screenshot(keep));
        }
    }

    pub(super) fn save(&self) -> Result<(), String> {
        let image = self.picture.get().ok_or("the window closed before its picture was taken")?;
        let pixels: Vec<u8> = image.pixels.iter().flat_map(|p| [p.r(), p.g(), p.b()]).collect();
        let encode = |out: &mut dyn io::Write| {
            let mut encoder = png::Encoder::new(out, image.width() as u32, image.height() as u32);
            encoder.set_color(png::ColorType::Rgb);
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&pixels)?;
            Ok(writer.finish()?)
        };
        write_atomically(&self.path, encode).map_err(|error| error.to_string())
    }
}

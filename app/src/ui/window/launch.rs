//! Opening the native window.

use std::path::PathBuf;

use eframe::NativeOptions;
use eframe::egui::ViewportBuilder;
use ledbench_backends::{Protocol, Spec};
use ledbench_core::bench::Bench;
use ledbench_core::board::BoardFile;
use ledbench_core::capture::ReadOptions;
use ledbench_core::demo::Example;
use ledbench_core::files::write_atomically;
use ledbench_core::show::Leftovers;

use super::Window;
use super::camera::Camera;
use crate::ui::shared::View;
use crate::ui::theme::Shade;

const ICON: &[u8] = include_bytes!("../../../../assets/ledbench.png");
const USUAL_SIZE: [f32; 2] = [1440.0, 900.0];
const LEAST_SIZE: [f32; 2] = [960.0, 600.0];

/// How the window starts. What is `None` is as the user last left it.
#[derive(Debug, Default)]
pub struct Launch {
    /// What fills the main area.
    pub view: Option<View>,
    /// Its width and height in points.
    pub size: Option<[u16; 2]>,
    /// Its theme.
    pub shade: Option<Shade>,
    /// Where to save a picture of it, after which it closes.
    pub screenshot: Option<PathBuf>,
    /// What the bench's backend was opened from.
    pub spec: Spec,
    /// Whether ledbench chose the board, so that a capture may replace it.
    pub is_stock: bool,
    /// The scene that the board is in.
    pub scene: Option<usize>,
    /// What that scene has changed in the set-up, for the next one to take back.
    pub leftovers: Leftovers,
    /// The adapter to offer the virtual board as.
    pub serve: Option<Protocol>,
    /// The shell command to run on the virtual board.
    pub program: Option<String>,
    /// The example that the user asked for.
    pub example: Option<Example>,
    /// The file that the bench's recording came from.
    pub recording: Option<PathBuf>,
    /// How that file was read.
    pub read_options: ReadOptions,
    /// Whether the program was started bare, so that it returns to the last board.
    pub has_no_arguments: bool,
    /// Where unsaved work and the last board are kept. With `None`, they are not.
    pub folder: Option<PathBuf>,
}

/// Shows the window until it is closed. `announce` is told the port of [`Launch::serve`].
pub(crate) fn open(
    mut bench: Bench,
    file: BoardFile,
    launch: Launch,
    announce: fn(&str),
) -> Result<(), String> {
    let size = launch.size.map_or(USUAL_SIZE, |size| size.map(f32::from));
    let viewport = ViewportBuilder::default()
        .with_app_id("ledbench")
        .with_icon(eframe::icon_data::from_png_bytes(ICON).unwrap_or_default())
        .with_min_inner_size([size[0].min(LEAST_SIZE[0]), size[1].min(LEAST_SIZE[1])])
        .with_inner_size(size);
    let is_size_fixed = launch.size.is_some() || launch.screenshot.is_some();
    let mut options =
        NativeOptions { viewport, persist_window: !is_size_fixed, ..NativeOptions::default() };
    if is_size_fixed {
        // This runs after eframe has restored the last size.
        options.window_builder = Some(Box::new(move |window| window.with_inner_size(size)));
    }

    let (camera, picture_path) = (Camera::default(), launch.screenshot.clone());
    let screenshot = picture_path.is_some().then(|| camera.clone());
    let create = move |context: &eframe::CreationContext| {
        let ctx = context.egui_ctx.clone();
        bench.go_live(move || ctx.request_repaint());
        let window = Window::new(context, bench, file, &launch);
        if let Some(server) = &window.connection.server {
            announce(server.path());
        }
        Ok(Box::new(Window { screenshot, has_desktop: true, ..window }) as Box<dyn eframe::App>)
    };
    eframe::run_native("ledbench", options, Box::new(create)).map_err(|error| {
        format!("cannot open the window ({error}). The commands in `ledbench --help` need none")
    })?;
    let Some(path) = picture_path else { return Ok(()) };
    let png = camera.png_of(None, 1.0).ok_or("the window closed before its picture was taken")?;
    write_atomically(&path, |out| out.write_all(&png?)).map_err(|error| error.to_string())
}

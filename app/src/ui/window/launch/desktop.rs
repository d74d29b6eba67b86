//! Opening the native window.

use eframe::NativeOptions;
use eframe::egui::ViewportBuilder;
use ledbench_core::bench::Bench;
use ledbench_core::board::BoardFile;
use ledbench_core::internal::Role;

use super::Launch;
use crate::ui::window::Window;
use crate::ui::window::camera::Camera;

const ICON: &[u8] = include_bytes!("../../../../../assets/ledbench.png");
const USUAL_SIZE: [f32; 2] = [1440.0, 900.0];
const LEAST_SIZE: [f32; 2] = [960.0, 600.0];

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
    let guard = launch.guard.clone();
    let screenshot = picture_path.is_some().then(|| camera.clone());
    let create = move |context: &eframe::CreationContext| {
        let ctx = context.egui_ctx.clone();
        bench.go_live(move || ctx.request_repaint());
        let window = Window::new(context, bench, file, &launch);
        if let Some(server) = window.connection.server() {
            announce(server.path());
        }
        Ok(Box::new(Window { screenshot, has_picker: true, ..window }) as Box<dyn eframe::App>)
    };
    eframe::run_native("ledbench", options, Box::new(create)).map_err(|error| {
        format!("cannot open the window ({error}). The commands in `ledbench --help` need none")
    })?;
    let Some(path) = picture_path else { return Ok(()) };
    let png = camera.png_of(None, 1.0).ok_or("the window closed before its picture was taken")?;
    guard.write(Role::Product, &path, |out| out.write_all(&png?)).map_err(|error| error.to_string())
}

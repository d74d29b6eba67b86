//! Asking for a path, and reading or writing the file there.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::Context;
use ledbench_core::examine::Progress;
use ledbench_core::files::{FileError, Role, with_line_ends_of};
use ledbench_core::vcd_export::Dump;

use super::Window;
use crate::ui::dialogs::{Dialog, PathForm};
use crate::ui::shared::{Destination, FileRequest};

impl Window {
    fn save_board(&mut self, path: &Path) -> Result<(), FileError> {
        self.guard.check(Role::Board, path)?;
        // An edit that waits for the bus belongs in the file.
        if self.bench.has_waiting_action() {
            self.bench.settle();
        }
        let state = self.state_to_save();
        self.document.file.save_with_state(self.bench.board(), &state, path)?;
        self.document.saved_edit = Some(self.bench.last_edit());
        self.remember_file();
        Ok(())
    }

    fn save_script(&mut self, text: &str, path: &Path) -> Result<(), FileError> {
        let text = with_line_ends_of(path, text);
        self.guard.write(Role::Script, path, |out| out.write_all(text.as_bytes()))?;
        self.guard.protect(Role::Script, path);
        Ok(())
    }

    pub(super) fn save_then(&mut self, ctx: &Context, then: Option<Destination>) {
        let request = FileRequest::SaveBoard { then };
        match self.document.file.path() {
            Some(path) => self.use_path(ctx, request, path.to_owned()),
            None => self.ask_for_path(request),
        }
    }

    pub(super) fn ask_where_to_save_waveforms(&mut self) {
        let window = self.panes.waveforms.window(&self.bench, self.selection.chip);
        match Dump::new(&self.bench, window) {
            Ok(dump) => self.ask_for_path(FileRequest::SaveWaveforms(Arc::new(dump))),
            Err(why) => self.notices.fail(why),
        }
    }

    /// Asks where to save the picture of the waveforms, once it has been taken.
    pub(super) fn finish_picture(&mut self, ctx: &Context) {
        let Some(camera) = &mut self.camera else { return };
        camera.advance(ctx, true);
        let Some(png) = camera.png_of(self.panes.waveforms.area, ctx.pixels_per_point()) else {
            return;
        };
        self.camera = None;
        match png {
            Ok(png) => self.ask_for_path(FileRequest::SaveBytes {
                kind: "waveforms",
                extension: "png",
                bytes: png.into(),
            }),
            Err(error) => self.notices.fail(error),
        }
    }

    pub(super) fn ask_for_path(&mut self, request: FileRequest) {
        let (kind, extension) = request.kind();
        let name = self.bench.board().name.to_lowercase();
        let words: Vec<_> =
            name.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
        let stem = if words.is_empty() || kind != "board" { kind.into() } else { words.join("-") };
        let current = self.document.file.path().unwrap_or(Path::new(&stem));
        let suggestion = current.with_extension(extension);
        let suggestion = std::path::absolute(&suggestion).unwrap_or(suggestion);
        let recent = self.preferences.recent_files.clone();
        let mut form = PathForm::new(request, &suggestion, recent);
        if self.has_picker {
            form.browse();
        }
        self.dialog = Some(Dialog::Path(form));
    }

    pub(super) fn use_path(&mut self, ctx: &Context, request: FileRequest, path: PathBuf) {
        let done = match &request {
            FileRequest::Open => self.open_anything(ctx, path.clone()),
            FileRequest::ImportCalibration(id) => {
                self.open_meter_file(&path).and_then(|file| self.calibrate(*id, vec![file]))
            }
            FileRequest::SaveBytes { bytes, .. } => {
                self.guard.write(Role::Product, &path, |out| out.write_all(bytes))
            }
            FileRequest::SaveScript { text, .. } => self.save_script(text, &path),
            FileRequest::SaveBoard { .. } => self.save_board(&path),
            FileRequest::SaveWaveforms(dump) => {
                let (dump, guard) = (Arc::clone(dump), self.guard.clone());
                let save = move |progress: &Progress| {
                    guard
                        .write(Role::Product, &path, |out| dump.write(out, progress))
                        .map(|()| format!("Saved {}", path.display()))
                };
                return self.notices.work(ctx, "Saving the waveforms", save);
            }
        };
        match (done, request) {
            (Err(error), request) => {
                let form = PathForm::new(request, &path, self.preferences.recent_files.clone());
                self.dialog = Some(Dialog::Path(form.with_error(error)));
            }
            (Ok(()), FileRequest::SaveBoard { then }) => {
                self.notices.tell(format!("Saved {}", path.display()));
                if let Some(destination) = then {
                    self.leave(ctx, destination);
                }
            }
            (Ok(()), FileRequest::SaveScript { then_closes: true, .. }) => self.close(),
            (Ok(()), FileRequest::SaveScript { text, .. }) => {
                self.panes.script.mark_saved(&text);
                self.notices.tell(format!("Saved {}", path.display()));
            }
            (Ok(()), FileRequest::Open | FileRequest::ImportCalibration(_)) => {}
            (Ok(()), _) => self.notices.tell(format!("Saved {}", path.display())),
        }
    }
}

//! Asking for a file: through the system's picker where there is one, and on a desktop by typing.

use std::path::{Path, PathBuf};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use eframe::egui::{Button, Ui};
use ledbench_core::internal::platform::{IS_BROWSER, Instant, is_file};

use crate::ui::context::PaneContext;
use crate::ui::platform::{Picked, picker};
use crate::ui::shared::{FileRequest, Intent};
use crate::ui::widgets::form::{self, Answer, Flow};
use crate::ui::widgets::weak;

/// rfd reports a missing picker as it does Cancel, but sooner than a person could.
const QUICKEST_CANCEL: Duration = Duration::from_millis(700);
const POLL_INTERVAL: Duration = Duration::from_millis(50);

struct Picker {
    answer: Picked,
    opened: Instant,
}

pub(in crate::ui) struct PathForm {
    request: FileRequest,
    path: String,
    recent: Vec<PathBuf>,
    picker: Option<Picker>,
    lacks_picker: bool,
    error: Option<String>,
}

impl PathForm {
    pub(in crate::ui) fn new(
        request: FileRequest,
        suggestion: &Path,
        recent: Vec<PathBuf>,
    ) -> Self {
        let path = suggestion.to_string_lossy().into_owned();
        Self { request, path, recent, picker: None, lacks_picker: false, error: None }
    }

    pub(in crate::ui) fn with_error(self, error: impl ToString) -> Self {
        Self { error: Some(error.to_string()), ..self }
    }

    pub(in crate::ui) fn browse(&mut self) {
        let (path, (kind, extension)) = (self.typed_path(), self.request.kind());
        let answer = match self.request.saves() {
            true => picker::to_save(self.request.title(), &path, kind, extension),
            false => picker::to_open(self.request.title(), &path),
        };
        self.picker = Some(Picker { answer, opened: Instant::now() });
    }

    fn typed_path(&self) -> PathBuf {
        let text = self.path.trim().trim_matches(['"', '\'']);
        match text.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => home.join(rest),
            None => text.into(),
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, cx: &mut PaneContext) -> Flow {
        if self.poll_picker(ui, cx) == Flow::Close {
            return Flow::Close;
        }
        form::title(ui, self.request.title());
        if IS_BROWSER {
            return self.offer_picker(ui);
        }
        ui.horizontal(|ui| {
            form::first_field(form::text(ui, "File path", &mut self.path, form::WIDTH - 86.0));
            let can_browse = self.picker.is_none() && !self.lacks_picker;
            if ui.add_enabled(can_browse, Button::new("Browse…")).clicked() {
                self.browse();
            }
        });
        if self.lacks_picker {
            ui.label(weak("This desktop has no file picker, so type the path."));
        }
        if let Some(error) = &self.error {
            ui.colored_label(ui.visuals().error_fg_color, error);
        }
        if let Some(path) = self.recent_files(ui) {
            return self.answer(cx, path);
        }
        let path = self.typed_path();
        let verb = match self.request.saves() {
            true if is_file(&path) => {
                ui.colored_label(ui.visuals().warn_fg_color, "A file of this name exists.");
                "Replace"
            }
            true => "Save",
            false => "Open",
        };
        // To the file readers, `-` is standard input.
        let is_named = !["", "-"].map(Path::new).contains(&path.as_path());
        let answer = form::buttons(ui, verb, is_named, None);
        if answer == Some(Answer::Confirm) { self.answer(cx, path) } else { answer.into() }
    }

    fn answer(&self, cx: &mut PaneContext, path: PathBuf) -> Flow {
        cx.send(Intent::File(self.request.clone(), path));
        Flow::Close
    }

    /// What a page shows behind its picker, or after an error. It has no paths to type.
    fn offer_picker(&mut self, ui: &mut Ui) -> Flow {
        match &self.error {
            Some(error) => ui.colored_label(ui.visuals().error_fg_color, error),
            None => ui.label(weak("The file stays on this computer.")),
        };
        let verb = if self.request.saves() { "Try again" } else { "Choose a file…" };
        match form::buttons(ui, verb, true, None) {
            Some(Answer::Confirm) => {
                self.browse();
                Flow::Stay
            }
            answer => answer.into(),
        }
    }

    fn recent_files(&self, ui: &mut Ui) -> Option<PathBuf> {
        if !matches!(self.request, FileRequest::Open) || self.recent.is_empty() {
            return None;
        }
        ui.label(weak("Recent").small());
        let is_clicked = |path: &&PathBuf| {
            let button = Button::new(path.to_string_lossy()).frame_when_inactive(false);
            ui.add(button.truncate()).clicked()
        };
        self.recent.iter().filter(is_clicked).last().cloned()
    }

    fn poll_picker(&mut self, ui: &Ui, cx: &mut PaneContext) -> Flow {
        let Some(picker) = &mut self.picker else { return Flow::Stay };
        match picker.answer.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => ui.ctx().request_repaint_after(POLL_INTERVAL),
            Poll::Ready(None) if IS_BROWSER => return Flow::Close,
            Poll::Ready(None) if picker.opened.elapsed() < QUICKEST_CANCEL => {
                (self.picker, self.lacks_picker) = (None, true);
            }
            Poll::Ready(None) => self.picker = None,
            Poll::Ready(Some(path)) => return self.answer(cx, path),
        }
        Flow::Stay
    }
}

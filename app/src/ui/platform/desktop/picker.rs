//! The system's file picker.

use std::path::Path;

use rfd::AsyncFileDialog;

use crate::ui::platform::Picked;

fn dialog(title: &str, suggestion: &Path) -> AsyncFileDialog {
    AsyncFileDialog::new().set_title(title).set_directory(suggestion.parent().unwrap_or(suggestion))
}

pub(in crate::ui) fn to_open(title: &str, suggestion: &Path) -> Picked {
    let answer = dialog(title, suggestion).pick_file();
    Box::pin(async { Some(answer.await?.path().to_owned()) })
}

pub(in crate::ui) fn to_save(
    title: &str,
    suggestion: &Path,
    kind: &str,
    extension: &str,
) -> Picked {
    let name = suggestion.file_name().unwrap_or_default().to_string_lossy();
    let dialog = dialog(title, suggestion).add_filter(kind, &[extension]).set_file_name(name);
    let answer = dialog.save_file();
    Box::pin(async { Some(answer.await?.path().to_owned()) })
}

//! A message box, for a Windows program that a double-click has started with no console.

use std::fmt::Display;

/// Shows why the window did not open, unless standard error can say it.
#[cfg(windows)]
pub(super) fn show(why: &dyn Display) {
    use std::os::windows::io::AsRawHandle;

    if std::io::stderr().as_raw_handle().is_null() {
        rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("ledbench cannot start")
            .set_description(why.to_string())
            .show();
    }
}

/// Other systems always give a program its standard error.
#[cfg(not(windows))]
pub(super) fn show(_: &dyn Display) {}

//! Ctrl+C, for the stretches of a command that have a use for it.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// What a shell reports of a program that Ctrl+C has ended.
const INTERRUPTED: i32 = 130;

type Handler = Box<dyn Fn() + Send>;

/// While this lives, Ctrl+C calls its handler. Otherwise it ends the program.
pub(super) struct Interrupts(());

impl Interrupts {
    pub(super) fn catch(on_interrupt: impl Fn() + Send + 'static) -> Self {
        static INSTALLED: Once = Once::new();
        *handler() = Some(Box::new(on_interrupt));
        INSTALLED.call_once(|| {
            // If this fails, Ctrl+C ends the program as usual.
            let _ = ctrlc::set_handler(|| match &*handler() {
                Some(on_interrupt) => on_interrupt(),
                None => std::process::exit(INTERRUPTED),
            });
        });
        Self(())
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        *handler() = None;
    }
}

fn handler() -> MutexGuard<'static, Option<Handler>> {
    static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);
    HANDLER.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Letting a box that is being typed in take a click's press before anything gets its release.

use eframe::egui::{Context, Event, SurrenderFocusOn};

/// The events that wait for the next frame.
#[derive(Debug, Default)]
pub(super) struct Clicks(Vec<Event>);

impl Clicks {
    /// Makes a box give its value at a press elsewhere, while its pane is still on show.
    pub(super) fn install(ctx: &Context) {
        ctx.options_mut(|own| own.input_options.surrender_focus_on = SurrenderFocusOn::Presses);
    }

    /// Holds back the release of a click that came within one frame, as a tap does.
    pub(super) fn spread(&mut self, events: &mut Vec<Event>, is_typing: bool) {
        events.splice(..0, self.0.drain(..));
        let is_press = |event: &Event| matches!(event, Event::PointerButton { pressed: true, .. });
        if let Some(press) = events.iter().position(is_press).filter(|_| is_typing) {
            self.0 = events.split_off(press + 1);
        }
    }

    pub(super) fn are_waiting(&self) -> bool {
        !self.0.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use eframe::egui::{Modifiers, PointerButton, Pos2};

    use super::*;

    #[test]
    fn a_tap_takes_two_frames_only_while_typing() {
        let [press, release] = [true, false].map(|pressed| Event::PointerButton {
            pos: Pos2::ZERO,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        let mut clicks = Clicks::default();
        let mut frame = |mut events: Vec<Event>, is_typing| {
            clicks.spread(&mut events, is_typing);
            events
        };
        let tap = vec![press.clone(), release.clone()];
        assert_eq!(frame(tap.clone(), false), tap);
        assert_eq!(frame(tap, true), [press]);
        assert_eq!(frame(Vec::new(), false), [release]);
    }
}

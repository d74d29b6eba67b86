//! The card in the lower left corner, which offers something until the user says yes or no.

use std::time::Duration;

use eframe::egui::{Align2, Area, Frame, Id, Order, Ui, vec2};
use ledbench_backends::Spec;
use ledbench_core::bench::Bench;
use ledbench_core::internal::counted;

use crate::ui::shared::Reply;
use crate::ui::store::{Recovered, Work};
use crate::ui::theme::{GAP, Theme};
use crate::ui::widgets::{paragraph, primary, strong, weak};

const WIDTH: f32 = 360.0;
const MOST_NAMED: usize = 6;

#[derive(Debug)]
pub(super) enum Offer {
    /// The values that real chips lack. It ends by itself once there are none.
    Differences,
    Recovered(Box<Recovered>),
    Adapter(Spec),
}

/// They are shown one at a time, in the order of [`Offer`]'s variants.
#[derive(Debug, Default)]
pub(super) struct Offers(Vec<Offer>);

impl Offer {
    fn rank(&self) -> u8 {
        match self {
            Self::Differences => 0,
            Self::Recovered(_) => 1,
            Self::Adapter(_) => 2,
        }
    }

    /// Its title, its text, and its buttons for yes and for no.
    fn card(&self, bench: &Bench) -> (&str, String, [&str; 2]) {
        match self {
            Self::Differences => {
                let buttons = ["Send my values", "Keep the chips' values"];
                ("The chips are not as you left them", differences(bench), buttons)
            }
            Self::Recovered(recovered) => {
                let text = contents(&recovered.work, recovered.slot.age());
                ("Unsaved work was kept", text, ["Restore it", "Discard it"])
            }
            Self::Adapter(spec) => {
                let text =
                    format!("You last used {spec}. Until you connect, the chips are emulated.");
                ("Connect to the last adapter?", text, ["Connect to it", "Stay on the emulator"])
            }
        }
    }
}

fn differences(bench: &Bench) -> String {
    let lost = bench.lost();
    let named = lost.keys().take(MOST_NAMED).filter_map(|&(id, reg)| {
        let chip = bench.board().chip(id)?;
        Some(format!("{}.{}", chip.name, chip.part().register(reg)?.name))
    });
    let more = if lost.len() > MOST_NAMED { " and more" } else { "" };
    format!(
        "They differ in {}: {}{more}. Nothing has been written.",
        counted(lost.len(), "register"),
        named.collect::<Vec<_>>().join(", ")
    )
}

fn ago(age: Duration) -> String {
    match age.as_secs() as usize / 60 {
        0 => "less than a minute ago".into(),
        minutes @ ..120 => format!("{} ago", counted(minutes, "minute")),
        minutes @ ..2880 => format!("{} ago", counted(minutes / 60, "hour")),
        minutes => format!("{} ago", counted(minutes / 1440, "day")),
    }
}

fn contents(work: &Work, age: Option<Duration>) -> String {
    let parts = [
        work.board.as_ref().map(|_| format!("{}, with its registers and colours", work.name)),
        (!work.readings.is_empty()).then(|| "readings in Calibrate".into()),
        work.script.as_ref().map(|_| "a script".into()),
    ];
    let when = age.map(|age| format!(" It was last changed {}.", ago(age))).unwrap_or_default();
    format!("It holds {}.{when}", parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
}

impl Offers {
    pub(super) fn push(&mut self, offer: Offer) {
        self.0.retain(|own| matches!(own, Offer::Recovered(_)) || own.rank() != offer.rank());
        self.0.insert(self.0.partition_point(|own| own.rank() <= offer.rank()), offer);
    }

    pub(super) fn first(&self) -> Option<&Offer> {
        self.0.first()
    }

    pub(super) fn take_first(&mut self) -> Option<Offer> {
        (!self.0.is_empty()).then(|| self.0.remove(0))
    }

    pub(super) fn take_recovered(&mut self) -> Option<Recovered> {
        let index = self.0.iter().position(|offer| matches!(offer, Offer::Recovered(_)))?;
        if let Offer::Recovered(recovered) = self.0.remove(index) { Some(*recovered) } else { None }
    }

    pub(super) fn withdraw_adapter(&mut self) {
        self.0.retain(|offer| !matches!(offer, Offer::Adapter(_)));
    }

    /// Returns the user's reply to the first offer.
    pub(super) fn show(&mut self, ui: &Ui, bench: &Bench, left: f32) -> Option<Reply> {
        if let Some(Offer::Differences) = self.first() {
            // Until the chips have been read, every value counts as lost.
            if bench.is_reading() {
                return None;
            } else if bench.is_emulated() || bench.lost().is_empty() {
                self.take_first();
            }
        }
        let (title, text, [yes, no]) = self.first()?.card(bench);
        let kept = self.0.iter().take_while(|offer| matches!(offer, Offer::Recovered(_)));
        let older = kept.count().saturating_sub(1);
        let card = |ui: &mut Ui| {
            ui.set_width(WIDTH);
            ui.horizontal(|ui| {
                ui.label(strong(title));
                if older > 0 {
                    ui.label(weak(format!("{older} older to follow")));
                }
            });
            paragraph(ui, text);
            ui.add_space(GAP / 2.0);
            let row =
                ui.horizontal(|ui| (ui.add(primary(ui, yes)).clicked(), ui.button(no).clicked()));
            let (says_yes, says_no) = row.inner;
            says_yes.then_some(Reply::Yes).or(says_no.then_some(Reply::No))
        };
        let frame = Frame::popup(ui.style()).inner_margin(12).stroke((1.0, Theme::of(ui).accent));
        Area::new(Id::unique("offer"))
            .anchor(Align2::LEFT_BOTTOM, vec2(left + 20.0, -38.0))
            .order(Order::Middle)
            .show(ui.ctx(), |ui| frame.show(ui, card).inner)
            .inner
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_come_first_and_only_once() {
        let (mut offers, adapter) = (Offers::default(), Offer::Adapter(Spec::default()));
        [adapter, Offer::Differences, Offer::Differences].into_iter().for_each(|o| offers.push(o));
        assert!(matches!(offers.0[..], [Offer::Differences, Offer::Adapter(_)]));
    }
}

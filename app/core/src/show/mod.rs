//! Scenes and effects. They are overlays of ordinary actions, sent as fast as the adapter takes them.

mod effect;
mod fade;
mod losses;
mod picture;
pub(crate) mod walk;

use std::time::Duration;

use effect::Motion;
use fade::Fade;
pub use losses::Losses;
pub use picture::{Staging, scene_from};

use crate::action::{Action, Overlay};
use crate::bench::{Bench, Problem, Ticket};
use crate::board::{Effect, Scene};
use crate::files::FileError;
use crate::platform::Instant;
use crate::script::{Player, Script};

/// No eye needs more updates than this gives.
const FRAME: Duration = Duration::from_millis(16);
/// The most that one call works for.
const TIME_SLICE: Duration = Duration::from_millis(6);

/// `script`, with its steps as part of the scene on show.
pub fn as_scene(mut script: Script) -> Script {
    // A player keeps long waits itself.
    for step in script.steps.iter_mut().filter(|step| !matches!(step.action, Action::Wait(_))) {
        step.action = step.action.clone().shown_as(Overlay::Scene);
    }
    script
}

/// A scene or an effect under way. Dropping it stops it where it is.
#[derive(Debug, Default)]
pub struct Show {
    fade: Option<Fade>,
    /// The lines that follow the picture, and whether they repeat.
    rest: Option<(Script, bool)>,
    player: Option<Player>,
    effect: Option<Effect>,
    motion: Option<Motion>,
    /// The usual one, unless it has been set.
    effect_speed: Option<f64>,
    next_frame: Duration,
    /// That of the last frame.
    ticket: Ticket,
}

impl Show {
    /// A fade to `scene`. Nothing is sent until [`Show::advance`].
    pub fn of_scene(bench: &Bench, scene: &Scene) -> Result<Self, FileError> {
        let Staging { picture, rest, wishes } = Staging::new(bench, scene)?;
        Ok(Self {
            fade: Some(Fade::new(bench, picture, wishes, scene.fade)),
            rest: (!rest.steps.is_empty()).then(|| (as_scene(rest), scene.repeats)),
            effect: scene.effect,
            ..Self::default()
        })
    }

    /// `effect`, from the fixtures' present colours.
    pub fn of_effect(effect: Effect) -> Self {
        Self { effect: Some(effect), ..Self::default() }
    }

    /// From here on, its effect moves `factor` times as fast as usual.
    pub fn set_effect_speed(&mut self, factor: f64) {
        self.effect_speed = Some(factor);
    }

    /// Brings the board to `elapsed` from the start of the show, if the bus is free. Returns how
    /// soon to call again, or `None` at the end.
    pub fn advance(
        &mut self,
        bench: &mut Bench,
        elapsed: Duration,
    ) -> Result<Option<Duration>, Problem> {
        if self.player.is_none() {
            bench.poll();
            self.ticket.take_report().into_result()?;
            if !bench.is_idle() || elapsed < self.next_frame {
                return Ok(Some(self.next_frame.checked_sub(elapsed).unwrap_or(FRAME)));
            }
            self.next_frame = elapsed + FRAME;
        }

        if let Some(fade) = &self.fade {
            self.ticket = bench.start(fade.step(elapsed).shown_as(Overlay::Scene));
            if let Some(fade) = self.fade.take_if(|fade| fade.is_over(elapsed)) {
                bench.keep_wishes(fade.wishes);
            }
        } else if self.rest.is_some() || self.player.is_some() {
            return self.play(bench).map(Some);
        } else if let Some(effect) = self.effect {
            let motion = self.motion.get_or_insert_with(|| Motion::new(bench, effect));
            let step = motion.step(elapsed, self.effect_speed.unwrap_or(1.0));
            self.ticket = bench.start(step.shown_as(Overlay::Effect));
        } else {
            return Ok(None);
        }
        Ok(Some(FRAME))
    }

    fn play(&mut self, bench: &mut Bench) -> Result<Duration, Problem> {
        if let (None, Some((script, repeats))) = (&self.player, self.rest.clone()) {
            self.rest.take_if(|_| !repeats);
            self.player.insert(Player::new(script)).run();
        }
        let Some(player) = &mut self.player else { return Ok(FRAME) };
        let results = player.advance(bench, Instant::now() + TIME_SLICE);
        let pause = player.waiting_for().unwrap_or(FRAME);
        self.player.take_if(|player| player.line().is_none());
        results.into_iter().try_for_each(|(_, report)| report.into_result().map(drop))?;
        Ok(pause)
    }
}

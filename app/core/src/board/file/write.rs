//! From a [`Board`] to what its file must say.

use ledbench_chips::{Branch, Channel, ClockScale, MuxPart, Part, Pin, Register, Wiring};
use toml_edit::{Array, Value};

use super::merge::{Layout, Record, Says};
use super::same_word;
use super::section::number_in;
use crate::board::{
    Board, BoardChip, BoardMux, ChannelSetup, Effect, Emitter, Fixture, Scene, ScenePane,
    SceneSpan, State, Stranger, Tie, same_name,
};
use crate::light::{Tone, Wish};
use crate::text::parse_duration;

/// The oldest format that has every key that the file needs.
pub(super) fn format(board: &Board, state: &State) -> u32 {
    let needs_2 = !state.is_empty()
        || board.devices().any(|(.., behind)| behind.is_some())
        || board.scenes.iter().any(|scene| scene.pane.is_some() || scene.span.is_some());
    if needs_2 { 2 } else { 1 }
}

pub(super) fn file(board: &Board, state: &State) -> Record {
    let chips = board.each_chip().map(|(id, each)| {
        chip(board, each, state.chips.contains_key(&id).then(|| state.changes_of(board, id)))
    });
    let muxes = board.muxes.iter().map(|each| mux(board, each));
    let devices =
        muxes.chain(chips).chain(board.strangers.iter().map(|each| stranger(board, each)));
    let fixtures =
        board.each_fixture().map(|(id, each)| fixture(board, each, state.colours.get(&id)));
    vec![
        ("format", Says::value(i64::from(format(board, state)))),
        ("name", Says::unless(board.name.is_empty(), &board.name)),
        ("swatches", swatches(board.swatches.clone())),
        ("chip", Says::List(Layout::Tables, devices.collect())),
        ("fixture", Says::List(Layout::Tables, fixtures.collect())),
        ("scene", Says::List(Layout::Tables, board.scenes.iter().map(scene).collect())),
    ]
}

fn swatches(tones: Vec<Tone>) -> Says {
    let texts = Array::from_iter(tones.iter().map(Tone::to_string));
    Says::unless(tones.is_empty(), texts).or_any(move |old| {
        let parsed = old.as_array().into_iter().flatten().map(|text| text.as_str()?.parse().ok());
        parsed.eq(tones.iter().copied().map(Some))
    })
}

fn scene(scene: &Scene) -> Record {
    let (fade, script) = (scene.fade, scene.script.clone());
    let fade_text = format!("{}ms", fade.as_nanos() as f64 / 1e6);
    let is_fade = move |old: &str| parse_duration(old) == Ok(fade);
    let lines = Says::unless(script.is_empty(), format!("{script}\n"));
    vec![
        ("name", Says::value(&scene.name)),
        ("about", Says::unless(scene.about.is_empty(), &scene.about)),
        ("fade", Says::unless(fade == Scene::USUAL_FADE, fade_text).or_text(is_fade)),
        ("repeat", Says::unless(!scene.repeats, scene.repeats)),
        ("effect", optional_word(scene.effect.map(Effect::word))),
        ("pane", optional_word(scene.pane.map(ScenePane::word))),
        ("span", optional_word(scene.span.map(SceneSpan::word))),
        ("script", lines.or_text(move |old| old.trim() == script)),
    ]
}

fn hex(byte: u8) -> Says {
    Says::value(format!("0x{byte:02X}").parse().unwrap_or_else(|_| Value::from(i64::from(byte))))
}

/// 20 rather than 20.0.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { Value::from(value as i64) } else { Value::from(value) }
}

fn registers(changes: Vec<(&'static Register, u8)>) -> Says {
    Says::Table(changes.into_iter().map(|(own, value)| (own.name.as_str(), hex(value))).collect())
}

/// A name that the user may have spelled another way.
fn name(name: String) -> Says {
    Says::value(&name).or_text(move |old| same_name(old, &name))
}

fn behind(board: &Board, branch: Option<Branch>) -> (&'static str, Says) {
    ("behind", branch.map_or(Says::Nothing, |branch| name(board.branch_name(branch))))
}

fn mux(board: &Board, mux: &BoardMux) -> Record {
    let part = mux.socket.part;
    vec![
        ("name", Says::value(&mux.name)),
        ("part", Says::value(part.id()).or_text(move |old| MuxPart::named(old) == Some(part))),
        ("address", hex(mux.socket.address.get())),
        behind(board, mux.socket.behind),
    ]
}

fn chip(board: &Board, chip: &BoardChip, changes: Option<Vec<(&'static Register, u8)>>) -> Record {
    let (part, address, scale) = (chip.part(), chip.address(), chip.socket.clock_scale);
    let names_part = move |old: &str| Part::named_at(old, address) == Ok(part);
    let channels = chip.channels.iter().map(|(&channel, setup)| channel_setup(channel, setup));
    vec![
        ("name", Says::value(&chip.name)),
        ("part", Says::value(part.id()).or_text(names_part)),
        ("address", hex(address.get())),
        behind(board, chip.behind),
        ("wiring", word(chip.load.wiring == Wiring::Direct, chip.load.wiring.word())),
        ("pull_up", Says::unless(!chip.load.pull_up, chip.load.pull_up)),
        ("current_ma", Says::option(chip.current_ma.map(number))),
        ("supply", Says::option(chip.supply_v.map(number))),
        ("ambient", Says::option(chip.ambient_c.map(number))),
        ("zener", Says::unless(!chip.zener, chip.zener)),
        ("clock_scale", Says::unless(scale == ClockScale::NOMINAL, scale.factor())),
        ("oe", Says::option(chip.tie_of(Pin::OutputEnable).map(Tie::word))),
        ("reset", Says::option(chip.tie_of(Pin::Reset).map(Tie::word))),
        ("channels", Says::List(Layout::Inline, channels.collect())),
        ("registers", changes.map_or(Says::Nothing, registers)),
    ]
}

/// A word that the user may have spelled another way.
fn word(is_default: bool, word: &'static str) -> Says {
    Says::unless(is_default, word).or_text(|old| same_word(old, word))
}

fn optional_word(text: Option<&'static str>) -> Says {
    text.map_or(Says::Nothing, |text| word(false, text))
}

fn channel_setup(channel: Channel, setup: &ChannelSetup) -> Record {
    vec![
        ("channel", Says::value(i64::from(channel.get()))),
        ("label", Says::option(setup.label.as_deref())),
        ("color", optional_word(setup.colour.map(|colour| colour.word()))),
        ("wiring", optional_word(setup.wiring.map(Wiring::word))),
        ("pull_up", Says::option(setup.pull_up)),
        ("current_ma", Says::option(setup.current_ma.map(number))),
        ("role", word(!setup.is_gpio, if setup.is_gpio { "gpio" } else { "led" })),
    ]
}

fn stranger(board: &Board, stranger: &Stranger) -> Record {
    vec![
        ("name", Says::value(&stranger.name)),
        ("part", word(false, Stranger::PART)),
        ("address", hex(stranger.address.get())),
        behind(board, board.branch_of(stranger)),
    ]
}

fn colour(wish: &Wish) -> Says {
    let text = wish.to_string();
    Says::value(&text)
        .or_text(move |old| old.parse::<Wish>().is_ok_and(|old| old.to_string() == text))
}

fn fixture(board: &Board, fixture: &Fixture, wish: Option<&Wish>) -> Record {
    // Rounding can take a colour at the very edge out of range.
    let reads_back = |wish: &&Wish| wish.to_string().parse::<Wish>().is_ok();
    let emitters = fixture.emitters.iter().map(|each| emitter(board, each));
    vec![
        ("name", Says::value(&fixture.name)),
        ("group_dim", Says::unless(!fixture.group_dim, fixture.group_dim)),
        ("color", wish.filter(reads_back).map_or(Says::Nothing, colour)),
        ("emitters", Says::List(Layout::Inline, emitters.collect())),
    ]
}

fn emitter(board: &Board, emitter: &Emitter) -> Record {
    let chip = board.chip(emitter.chip).map(|chip| chip.name.clone()).unwrap_or_default();
    let measured = emitter.measured.map_or(Says::Nothing, |light| {
        let numbers = [light.x, light.y, light.luminance];
        Says::value(Array::from_iter(numbers)).or_any(move |old| {
            old.as_array().is_some_and(|old| old.iter().map(number_in).eq(numbers.map(Some)))
        })
    });
    vec![
        ("chip", name(chip)),
        ("channel", Says::value(i64::from(emitter.channel.get()))),
        ("color", word(false, emitter.colour.word())),
        ("xyY", measured),
    ]
}

//! From TOML to a [`Board`] and its [`State`].

use ledbench_chips::{
    Channel, ChipId, ClockScale, Load, MuxPart, Part, PartError, Pin, Socket, Wiring,
};

use super::NEWEST_FORMAT;
use super::section::{Entry, Result, Section, Spot};
use crate::board::{
    Board, BoardChip, BoardMux, ChannelSetup, Effect, Emitter, EmitterColour, Fixture, FixtureId,
    Scene, ScenePane, SceneSpan, State, Stranger, Tie, Xyy,
};
use crate::light::{Tone, measured};
use crate::registers::Values;
use crate::text::{excerpt, instead_of, parse_address, parse_duration};

const MOST_SWATCHES: usize = 1024;

pub(super) fn file(text: &str, file: &str) -> Result<(Board, State)> {
    let spot = Spot { file, text, offset: 0 };
    let document = toml_edit::Document::parse(text).map_err(|error| {
        let spot = spot.moved_to(error.span());
        let start =
            text.get(..spot.offset).and_then(|before| before.rfind('\n')).map_or(0, |n| n + 1);
        let line = excerpt(text[start..].lines().next().unwrap_or_default().trim());
        spot.error(format!("`{line}` is not valid TOML: {}", error.message()))
    })?;
    let root = Section { table: document.as_table(), spot };

    // Before anything else, since a newer format may have keys that this one does not.
    root.optional("format", check_format)?;
    root.allow(&["format", "name", "swatches", "chip", "fixture", "scene"])?;

    let name = root.optional("name", Entry::text)?.unwrap_or_default().to_owned();
    let mut board = Board { name, ..Board::default() };
    let mut state = State::default();
    let mut placed = Vec::new();
    for section in root.list("chip")? {
        let name = add_device(&mut board, &section)?;
        placed.extend(section.get("behind").map(|entry| (name, entry)));
        // Only an LED driver may have the key, and it has just been added.
        if let Some((registers, chip)) = section.table("registers")?.zip(board.chips.last()) {
            state.chips.insert(ChipId(board.chips.len() - 1), saved_registers(chip, &registers)?);
        }
    }
    // A multiplexer may be listed after what is behind it.
    for (name, entry) in &placed {
        let branch = board.branch_named(entry.text()?).map_err(|why| entry.spot.error(why))?;
        board.put_behind(name, Some(branch));
    }
    for (name, entry) in &placed {
        let branch = board.branch_named(entry.text()?).ok();
        board.check_branch(name, branch).map_err(|why| entry.spot.error(why))?;
    }
    for (id, section) in (0..).map(FixtureId).zip(root.list("fixture")?) {
        add_fixture(&mut board, &section)?;
        let wish = |entry: Entry<'_>| entry.text()?.parse().map_err(|e| entry.spot.error(e));
        state.colours.extend(section.optional("color", wish)?.map(|wish| (id, wish)));
    }
    root.list("scene")?.iter().try_for_each(|section| add_scene(&mut board, section))?;
    board.swatches = root.optional("swatches", swatches)?.unwrap_or_default();
    Ok((board, state))
}

/// The registers that `section` names, and power-up values for the others.
fn saved_registers(chip: &BoardChip, section: &Section<'_>) -> Result<Values> {
    let (part, mut named) = (chip.part(), Values::default());
    for entry in section.entries() {
        let register = part.register_named(entry.key).ok_or_else(|| {
            let hint = instead_of(entry.key, part.registers().iter().map(|own| &own.name));
            let (part, key) = (part.name(), excerpt(entry.key));
            entry.spot.error(format!("a {part} has no register `{key}`: {hint}"))
        })?;
        let name = &register.name;
        if register.writable == 0 {
            return Err(entry.spot.error(format!("{name} is read-only: remove it")));
        } else if named.get(register.address).is_some() {
            return Err(entry.spot.error(format!("{name} is listed twice: keep one")));
        }
        let byte = entry.whole_number("0x54").ok().and_then(|number| u8::try_from(number).ok());
        let byte = byte.ok_or_else(|| entry.not("a byte, from 0x00 to 0xFF"))?;
        named.set(register.address, Some(byte & register.writable));
    }
    Ok(named.or(Values::at_power_up(part)))
}

fn swatches(entry: Entry<'_>) -> Result<Vec<Tone>> {
    let texts = entry.texts().ok_or_else(|| entry.not("a list of colours, such as [\"3000K\"]"))?;
    if texts.len() > MOST_SWATCHES {
        return Err(entry.not(&format!("at most {MOST_SWATCHES} colours")));
    }
    texts.into_iter().map(|text| text.parse().map_err(|error| entry.spot.error(error))).collect()
}

fn add_scene(board: &mut Board, section: &Section<'_>) -> Result<()> {
    section.allow(&["name", "about", "fade", "repeat", "effect", "pane", "span", "script"])?;
    let name = section.need("name", "\"Evening\"")?;
    let text = |key| section.optional(key, Entry::text).map(Option::unwrap_or_default);
    let fade = |entry: Entry<'_>| parse_duration(entry.text()?).map_err(|e| entry.spot.error(e));
    let scene = Scene {
        about: text("about")?.into(),
        fade: section.optional("fade", fade)?.unwrap_or(Scene::USUAL_FADE),
        repeats: section.optional("repeat", Entry::flag)?.unwrap_or_default(),
        effect: section.optional("effect", |entry| entry.word(Effect::ALL, Effect::word))?,
        pane: section.optional("pane", |entry| entry.word(ScenePane::ALL, ScenePane::word))?,
        span: section.optional("span", |entry| entry.word(SceneSpan::ALL, SceneSpan::word))?,
        ..Scene::new(name.text()?, text("script")?)
    };
    board.add_scene(scene).map_err(|error| name.spot.error(error))
}

fn check_format(entry: Entry<'_>) -> Result<()> {
    match entry.whole_number("1")? {
        0 => Err(entry.not("1 or more")),
        1..=NEWEST_FORMAT => Ok(()),
        newer => Err(entry.spot.error(format!(
            "format {newer} is newer than this ledbench, which reads up to format {NEWEST_FORMAT}: upgrade it"
        ))),
    }
}

/// Returns its name.
fn add_device(board: &mut Board, section: &Section<'_>) -> Result<String> {
    #[rustfmt::skip]
    section.allow(&[
        "name", "part", "address", "wiring", "pull_up", "current_ma", "supply", "ambient", "zener",
        "clock_scale", "oe", "reset", "channels", "registers", "behind",
    ])?;
    let name = section.optional("name", Entry::text)?;
    let name = name.map_or_else(|| board.spare_chip_name(), str::to_owned);
    let part_entry = section.need("part", "\"pca9633\"")?;
    let address_entry = section.need("address", "0x62")?;
    let number = address_entry.whole_number("0x62")?;
    let address = parse_address(&format!("{number:#x}"));
    let address = address.map_err(|error| address_entry.spot.error(error))?;

    let added = if part_entry.text()?.eq_ignore_ascii_case(Stranger::PART) {
        section.allow(&["name", "part", "address", "behind"])?;
        board.add_stranger(Stranger { name: name.clone(), address }, None)
    } else if let Some(part) = MuxPart::named(part_entry.text()?) {
        section.allow(&["name", "part", "address", "behind"])?;
        part.check_address(address).map_err(|error| address_entry.spot.error(error))?;
        board.add_mux(BoardMux::new(&name, part, address))
    } else {
        let part = Part::named_at(part_entry.text()?, address).map_err(|error| match error {
            PartError::Address { .. } => address_entry.spot.error(error),
            _ => part_entry.spot.error(error),
        })?;
        board.add_chip(chip(BoardChip::new(&name, Socket::new(part, address)), section)?)
    };
    let spot = section.get("name").map_or(section.spot, |name| name.spot);
    added.map(|()| name).map_err(|error| spot.error(error))
}

fn wiring(entry: Entry<'_>) -> Result<Wiring> {
    entry.word(&Wiring::ALL, Wiring::word)
}

fn current_ma(entry: Entry<'_>) -> Result<f64> {
    entry.number(BoardChip::CURRENT_RANGE_MA)
}

fn colour(entry: Entry<'_>) -> Result<EmitterColour> {
    entry.word(&EmitterColour::ALL, EmitterColour::word)
}

fn chip(mut chip: BoardChip, section: &Section<'_>) -> Result<BoardChip> {
    let scale = section.optional("clock_scale", |entry| entry.number(ClockScale::RANGE))?;
    chip.socket.clock_scale = scale.and_then(ClockScale::new).unwrap_or(ClockScale::NOMINAL);
    chip.load = Load {
        wiring: section.optional("wiring", wiring)?.unwrap_or_default(),
        pull_up: section.optional("pull_up", Entry::flag)?.unwrap_or_default(),
    };
    chip.current_ma = section.optional("current_ma", current_ma)?;
    chip.supply_v = section.optional("supply", |entry| entry.number(BoardChip::SUPPLY_RANGE_V))?;
    chip.ambient_c =
        section.optional("ambient", |entry| entry.number(BoardChip::AMBIENT_RANGE_C))?;
    chip.zener = section.optional("zener", Entry::flag)?.unwrap_or_default();

    for (key, pin) in [("oe", Pin::OutputEnable), ("reset", Pin::Reset)] {
        let Some(entry) = section.get(key) else { continue };
        if !chip.part().has_pin(pin) {
            return Err(entry
                .spot
                .error(format!("a {} has no {pin} pin: remove `{key}`", chip.part())));
        }
        chip.control = Some(Tie::from_word(entry.text()?));
    }

    for section in section.list("channels")? {
        section.allow(&["channel", "label", "color", "wiring", "pull_up", "current_ma", "role"])?;
        let channel = channel(&chip, &section)?;
        if chip.channels.insert(channel, channel_setup(&section)?).is_some() {
            return Err(section.spot.error(format!("{channel} is listed twice: join the two")));
        }
    }
    Ok(chip)
}

fn channel(chip: &BoardChip, section: &Section<'_>) -> Result<Channel> {
    let entry = section.need("channel", "0")?;
    let number = entry.whole_number("0")?;
    let channel = chip.part().channels().nth(number as usize);
    channel.ok_or_else(|| entry.spot.error(chip.no_such_channel(number)))
}

fn channel_setup(section: &Section<'_>) -> Result<ChannelSetup> {
    let role = |is_gpio| if is_gpio { "gpio" } else { "led" };
    Ok(ChannelSetup {
        label: section.optional("label", Entry::text)?.map(str::to_owned),
        colour: section.optional("color", colour)?,
        wiring: section.optional("wiring", wiring)?,
        pull_up: section.optional("pull_up", Entry::flag)?,
        current_ma: section.optional("current_ma", current_ma)?,
        is_gpio: section.optional("role", |entry| entry.word(&[false, true], role))? == Some(true),
    })
}

fn add_fixture(board: &mut Board, section: &Section<'_>) -> Result<()> {
    section.allow(&["name", "group_dim", "color", "emitters"])?;
    let name = section.need("name", "\"status\"")?;
    let mut fixture = Fixture::new(name.text()?, Vec::new());
    fixture.group_dim = section.optional("group_dim", Entry::flag)?.unwrap_or_default();
    for section in section.list("emitters")? {
        let emitter = emitter(board, &section)?;
        board.check_new_emitter(&emitter, &fixture.emitters).map_err(|e| section.spot.error(e))?;
        fixture.emitters.push(emitter);
    }
    board.add_fixture(fixture).map_err(|error| name.spot.error(error))
}

fn emitter(board: &Board, section: &Section<'_>) -> Result<Emitter> {
    section.allow(&["chip", "channel", "color", "xyY"])?;
    let entry = section.need("chip", "\"U1\"")?;
    let name = entry.text()?;
    let (id, chip) = board.chip_named(name).ok_or_else(|| {
        let hint = instead_of(name, board.chips.iter().map(|chip| &chip.name));
        entry.spot.error(format!("no LED driver is called `{}`: {hint}", excerpt(name)))
    })?;
    Ok(Emitter {
        chip: id,
        channel: channel(chip, section)?,
        colour: colour(section.need("color", "\"red\"")?)?,
        measured: section.optional("xyY", measurement)?,
    })
}

fn measurement(entry: Entry<'_>) -> Result<Xyy> {
    let Some(&[x, y, luminance]) = entry.numbers().as_deref() else {
        return Err(entry.not("three numbers such as [0.691, 0.309, 0.30]"));
    };
    let light = Xyy { x, y, luminance };
    measured::fault_of(light).map_or(Ok(light), |fault| Err(entry.spot.error(fault)))
}

//! A board as a devicetree overlay.
//!
//! Ref: Linux, `Documentation/devicetree/bindings`: `leds/nxp,pca963x.yaml`, `nxp,pca953x.yaml`,
//! `leds-pca955x.txt` and `leds-tlc591xx.txt`, and `i2c/i2c-mux-pca954x.yaml`.

use ledbench_chips::{Address, Binding, Branch, Channel, LinuxDriver, MuxId, Selector, Switch};

use super::listing::paragraphs;
use super::target::{Goal, Target};
use super::write::mux_title;
use crate::board::{BoardMux, EmitterColour};
use crate::text::source_code::{Identifiers, Language::C, quoted};

const SUMMARY: &str = "Describes the LED drivers to Linux, as a devicetree overlay.";
const USAGE: [&str; 5] = [
    "Change i2c1 to the label of your bus.",
    "",
    "A devicetree cannot carry duties, blink rates, sleep, group addresses, current",
    "gain, OCH or OUTNE. LEDs start dark unless they have a default-state, and are",
    "then driven through /sys/class/leds.",
];
const CHILD_ORDER: [&str; 5] = [
    "",
    "Linux numbers LEDs that have no reg property by the order of their nodes, and",
    "applying an overlay reverses that order. So they are listed here last to first.",
    "If you paste them into a base tree or a .dtsi, put led-0 first and the rest in",
    "rising order.",
];
const CELLS: [&str; 2] = ["#address-cells = <1>;", "#size-cells = <0>;"];
const GPIO_CONTROLLER: [&str; 2] = ["gpio-controller;", "#gpio-cells = <2>;"];

/// The inside of a node.
#[derive(Default)]
struct Contents {
    properties: Vec<String>,
    /// Nodes, and comments in place of nodes.
    children: Vec<String>,
}

impl Contents {
    /// Children that each have a `reg`.
    fn addressed(children: Vec<String>) -> Self {
        let properties = if children.is_empty() { vec![] } else { CELLS.map(String::from).into() };
        Self { properties, children }
    }

    /// The node called `name`, with the properties in `first` before the others.
    fn node(self, name: &str, first: impl IntoIterator<Item = String>) -> String {
        let properties: Vec<_> = first.into_iter().chain(self.properties).collect();
        let inside = paragraphs([properties.join("\n")].into_iter().chain(self.children));
        let indent = |line: &str| if line.is_empty() { "\n".into() } else { format!("\t{line}\n") };
        format!("{name} {{\n{}}};", inside.lines().map(indent).collect::<String>())
    }
}

pub(super) fn overlay(goal: &Goal<'_>) -> String {
    let mut usage = USAGE.to_vec();
    let mut bindings = goal.targets.iter().filter_map(|target| target.chip.part().binding());
    if bindings.any(|binding| binding.driver == LinuxDriver::Pca9532) {
        usage.extend(CHILD_ORDER);
    }
    let root = bus(goal, None, &mut Identifiers::default());
    paragraphs([
        C.block_comment(&goal.heading(SUMMARY, &usage)),
        "/dts-v1/;\n/plugin/;".to_owned(),
        root.node("&i2c1", [r#"status = "okay";"#.to_owned()]) + "\n",
    ])
}

/// The chips and multiplexers on one branch.
fn bus(goal: &Goal<'_>, branch: Option<Branch>, labels: &mut Identifiers) -> Contents {
    let (mut nodes, mut remarks) = (Vec::new(), Vec::new());
    let mut add = |title: String, node: Result<String, &str>| match node {
        Ok(node) => nodes.push(format!("{}\n{node}", C.comment(&title))),
        Err(why) => remarks.push(C.comment(&format!("{title} has no node: {why}."))),
    };
    for target in goal.targets.iter().filter(|target| target.chip.behind == branch) {
        let binding = target.chip.part().binding().ok_or("Linux has no binding for it");
        add(target.title(), binding.map(|binding| controller(target, binding, labels)));
    }
    for (id, mux) in goal.board.each_mux().filter(|(_, mux)| mux.socket.behind == branch) {
        let node = match goal.twin_of(id) {
            Some(_) => Err("another multiplexer has its address"),
            None => Ok(multiplexer(goal, id, mux, labels)),
        };
        add(mux_title(mux), node);
    }
    let mut contents = Contents::addressed(nodes);
    contents.children.extend(remarks);
    contents
}

fn multiplexer(goal: &Goal<'_>, id: MuxId, mux: &BoardMux, labels: &mut Identifiers) -> String {
    let label = labels.variable(&mux.name, "mux");
    let channels = mux.socket.part.channels().filter_map(|channel| {
        let inside = bus(goal, Some(Branch { mux: id, channel }), labels);
        let reg = format!("reg = <{channel}>;");
        (!inside.children.is_empty()).then(|| inside.node(&format!("i2c@{channel}"), [reg]))
    });
    let mut contents = Contents::addressed(channels.collect());

    // Linux leaves the last channel joined, where it could answer for a device elsewhere.
    let (inside, outside): (Vec<_>, Vec<_>) = (goal.layout.devices())
        .partition(|&(_, behind)| goal.layout.ascent(behind).any(|branch| branch.mux == id));
    if inside.iter().any(|(own, _)| outside.iter().any(|(other, _)| own == other)) {
        contents.properties.push("i2c-mux-idle-disconnect;".into());
    }
    let name = format!("{label}: i2c-mux");
    device(&name, mux.socket.part.compatible(), mux.socket.address, contents)
}

fn controller(target: &Target<'_>, binding: Binding, labels: &mut Identifiers) -> String {
    let contents = match binding.driver {
        LinuxDriver::Pca963x => pca963x(target),
        LinuxDriver::Pca9532 => pca953x(target),
        LinuxDriver::Pca955x => pca955x(target),
        _ => plain_leds(target),
    };
    let name = format!("{}: led-controller", labels.variable(&target.chip.name, "leds"));
    device(&name, binding.compatible, target.address(), contents)
}

fn device(name: &str, compatible: &str, address: Address, contents: Contents) -> String {
    let address = address.get();
    let first = [format!(r#"compatible = "{compatible}";"#), format!("reg = <{address:#04x}>;")];
    contents.node(&format!("{name}@{address:x}"), first)
}

/// The node of a channel that is known by its `reg`.
fn numbered(channel: Channel, properties: Vec<String>) -> String {
    let reg = format!("reg = <{}>;", channel.get());
    Contents { properties, children: Vec::new() }.node(&format!("led@{:x}", channel.get()), [reg])
}

/// A child for each LED, which is all that `leds-tlc591xx` reads. A GPIO channel gets none.
fn plain_leds(target: &Target<'_>) -> Contents {
    Contents::addressed(
        target.chip.leds().map(|led| numbered(led, identity(target, led))).collect(),
    )
}

fn pca963x(target: &Target<'_>) -> Contents {
    let Contents { mut properties, children } = plain_leds(target);
    let flags = [
        (Switch::TotemPole, "nxp,totem-pole;"),
        (Switch::Invert, "nxp,inverted-out;"),
        (Switch::Blink, "nxp,hw-blink;"),
    ];
    let set = flags.into_iter().filter(|&(switch, _)| target.file.is_on(switch));
    properties.extend(set.map(|(_, flag)| flag.to_owned()));
    // The driver stretches periods by this many thousandths, to make up for a fast oscillator.
    let period_scale = (target.chip.socket.clock_scale.factor() * 1000.0).round() as u32;
    if period_scale != 1000 {
        properties.push(format!("nxp,period-scale = <{period_scale}>;"));
    }
    Contents { properties, children }
}

/// The driver goes by the children's order, so every channel gets one.
///
/// They are listed last to first, because libfdt, Raspberry Pi's `dtmerge` and the kernel all put
/// each node of an overlay in front of its siblings.
fn pca953x(target: &Target<'_>) -> Contents {
    let child = |channel: Channel| {
        let properties = typed(target, channel, "PCA9532", 3);
        Contents::default().node(&format!("led-{}", channel.get()), properties)
    };
    let mut children: Vec<_> = target.chip.part().channels().map(child).collect();
    children.reverse();
    with_gpio(target, Contents { properties: Vec::new(), children })
}

fn pca955x(target: &Target<'_>) -> Contents {
    let child = |channel| numbered(channel, typed(target, channel, "PCA955X", 2));
    with_gpio(target, Contents::addressed(target.chip.part().channels().map(child).collect()))
}

fn with_gpio(target: &Target<'_>, mut contents: Contents) -> Contents {
    if target.chip.has_gpio() {
        contents.properties.extend(GPIO_CONTROLLER.map(String::from));
    }
    contents
}

/// The properties of a channel that is an LED or a GPIO. `prefix` and `gpio_type` are those of the
/// binding's header file.
fn typed(target: &Target<'_>, channel: Channel, prefix: &str, gpio_type: u8) -> Vec<String> {
    if target.chip.is_gpio(channel) {
        return vec![format!("type = <{gpio_type}>; /* {prefix}_TYPE_GPIO */")];
    }
    let mut properties = vec![format!("type = <1>; /* {prefix}_TYPE_LED */")];
    properties.extend(identity(target, channel));
    if target.file.selector(channel) == Selector::On {
        properties.push(r#"default-state = "on";"#.to_owned());
    }
    properties
}

/// An LED's label, and its colour if the board says.
fn identity(target: &Target<'_>, channel: Channel) -> Vec<String> {
    let name = target.name_of(channel).unwrap_or_else(|| channel.to_string());
    let label = format!("label = {};", quoted(&format!("{}:{name}", target.chip.name)));
    let colour = target.colour_of(channel).map(|colour| {
        // Numbers, so that the overlay needs neither the preprocessor nor the kernel's headers.
        let (number, id) = match colour {
            EmitterColour::White | EmitterColour::WarmWhite | EmitterColour::CoolWhite => {
                (0, "WHITE")
            }
            EmitterColour::Red => (1, "RED"),
            EmitterColour::Green => (2, "GREEN"),
            EmitterColour::Blue => (3, "BLUE"),
            EmitterColour::Amber => (4, "AMBER"),
        };
        format!("color = <{number}>; /* LED_COLOR_ID_{id} */")
    });
    [label].into_iter().chain(colour).collect()
}

//! A board as a devicetree overlay.
//!
//! Ref: Linux, `Documentation/devicetree/bindings/leds/nxp,pca963x.yaml` and `nxp,pca953x.yaml`.

use ledbench_chips::{Channel, Family, Selector, mode2};

use super::listing::paragraphs;
use super::target::{Goal, Target};
use super::text::{Identifiers, Language::C, quoted};
use crate::board::EmitterColour;

const SUMMARY: &str = "Describes the LED drivers to Linux, as a devicetree overlay.";
const USAGE: [&str; 5] = [
    "Change i2c1 to the label of your bus.",
    "",
    "A devicetree cannot carry duties, blink rates, sleep, group addresses, OCH or",
    "OUTNE. LEDs start dark unless they have a default-state, and are then driven",
    "through /sys/class/leds.",
];
const CHILD_ORDER: [&str; 5] = [
    "",
    "Linux numbers the LEDs of a PCA9532 or PCA9533 by the order of their nodes, and",
    "applying an overlay reverses that order. So they are listed here last to first.",
    "If you paste them into a base tree or a .dtsi, put led-0 first and the rest in",
    "rising order.",
];
const PARTS_WITH_BINDINGS: [&str; 4] = ["PCA9532", "PCA9533", "PCA9633", "PCA9634"];
const CELLS: [&str; 2] = ["#address-cells = <1>;", "#size-cells = <0>;"];

pub(super) fn overlay(goal: &Goal<'_>) -> String {
    let has_binding =
        |target: &Target<'_>| PARTS_WITH_BINDINGS.contains(&target.chip.part().name());
    let mut properties = vec![r#"status = "okay";"#.to_owned()];
    if goal.targets.iter().any(has_binding) {
        properties.extend(CELLS.map(String::from));
    }
    let mut labels = Identifiers::default();
    let chips = goal.targets.iter().map(|target| {
        if has_binding(target) {
            let label = labels.variable(&target.chip.name, "leds");
            format!("{}\n{label}: {}", C.comment(&target.title()), controller(target))
        } else {
            C.comment(&format!("{} has no node: Linux has no binding for it.", target.title()))
        }
    });
    let mut usage = USAGE.to_vec();
    if goal.targets.iter().any(|target| target.chip.part().family() == Family::SharedGenerators) {
        usage.extend(CHILD_ORDER);
    }
    paragraphs([
        C.block_comment(&goal.heading(SUMMARY, &usage)),
        "/dts-v1/;\n/plugin/;".to_owned(),
        node("&i2c1", &properties, chips) + "\n",
    ])
}

fn node(name: &str, properties: &[String], children: impl IntoIterator<Item = String>) -> String {
    let inside = paragraphs([properties.join("\n")].into_iter().chain(children));
    let indent = |line: &str| if line.is_empty() { "\n".into() } else { format!("\t{line}\n") };
    format!("{name} {{\n{}}};", inside.lines().map(indent).collect::<String>())
}

fn controller(target: &Target<'_>) -> String {
    let (part, address) = (target.chip.part(), target.address().get());
    let mut properties = vec![
        format!(r#"compatible = "nxp,{}";"#, part.name().to_ascii_lowercase()),
        format!("reg = <{address:#04x}>;"),
    ];
    let (own_properties, children) = match part.family() {
        Family::PerChannel => pca963x(target),
        Family::SharedGenerators => pca953x(target),
    };
    properties.extend(own_properties);
    node(&format!("led-controller@{address:x}"), &properties, children)
}

/// Properties and children. The binding knows no GPIO, so such a channel gets no child.
fn pca963x(target: &Target<'_>) -> (Vec<String>, Vec<String>) {
    let leds = target.chip.part().channels().filter(|&channel| !target.chip.is_gpio(channel));
    let child = |channel: Channel| {
        let mut properties = vec![format!("reg = <{}>;", channel.get())];
        properties.extend(identity(target, channel));
        node(&format!("led@{:x}", channel.get()), &properties, [])
    };
    let children: Vec<_> = leds.map(child).collect();

    let mut properties = if children.is_empty() { vec![] } else { CELLS.map(String::from).into() };
    let flags = [
        (mode2::OUTDRV, "nxp,totem-pole;"),
        (mode2::INVRT, "nxp,inverted-out;"),
        (mode2::DMBLNK, "nxp,hw-blink;"),
    ];
    let set = flags.into_iter().filter(|(bits, _)| bits.is_set(target.value(mode2::REG)));
    properties.extend(set.map(|(_, flag)| flag.to_owned()));
    // The driver stretches periods by this many thousandths, to make up for a fast oscillator.
    let period_scale = (target.chip.socket.clock_scale.factor() * 1000.0).round() as u32;
    if period_scale != 1000 {
        properties.push(format!("nxp,period-scale = <{period_scale}>;"));
    }
    (properties, children)
}

/// Properties and children. The driver goes by the children's order, so every channel gets one.
///
/// They are listed last to first, because libfdt, Raspberry Pi's `dtmerge` and the kernel all put
/// each node of an overlay in front of its siblings.
fn pca953x(target: &Target<'_>) -> (Vec<String>, Vec<String>) {
    let (chip, part) = (target.chip, target.chip.part());
    let child = |channel: Channel| {
        let name = format!("led-{}", channel.get());
        if chip.is_gpio(channel) {
            return node(&name, &["type = <3>; /* PCA9532_TYPE_GPIO */".to_owned()], []);
        }
        let mut properties = vec!["type = <1>; /* PCA9532_TYPE_LED */".to_owned()];
        properties.extend(identity(target, channel));
        let (reg, bits) = part.selector_bits(channel);
        if part.selector(bits.get(target.value(reg))) == Selector::On {
            properties.push(r#"default-state = "on";"#.to_owned());
        }
        node(&name, &properties, [])
    };
    let mut properties = Vec::new();
    if part.channels().any(|channel| chip.is_gpio(channel)) {
        properties.extend(["gpio-controller;", "#gpio-cells = <2>;"].map(String::from));
    }
    let mut children: Vec<_> = part.channels().map(child).collect();
    children.reverse();
    (properties, children)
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

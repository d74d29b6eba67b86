//! Exported waveforms, read as text and by sigrok.

use std::process::Command;

use crate::rig::Shell;

#[test]
fn an_open_drain_pin_swings_between_low_and_z() {
    // Generator 0 at its defaults is low for half of 1/152 s: edges 3.289 ms apart.
    let shell = Shell::new().with("s", "set U1.LS0.LED1 pwm0");
    let vcd = shell.run("--chip pca9533@0x62 --script s wave --duration 20ms --out -").stdout;
    assert!(vcd.contains("$timescale 100 ns $end") && vcd.contains("\" U1_LED1 $end"), "{vcd}");

    let lines: Vec<_> = vcd.lines().skip_while(|&line| line != "$dumpvars").collect();
    let edges = lines.windows(2).filter_map(|pair| {
        Some((pair[0].strip_prefix('#')?.parse::<i64>().ok()?, pair[1].strip_suffix('"')?))
    });
    let edges: Vec<_> = edges.collect();
    assert_eq!(edges.len(), 6);
    for pair in edges.windows(2) {
        assert!((pair[1].0 - pair[0].0 - 32_895).abs() <= 1, "{edges:?}");
        assert!(matches!((pair[0].1, pair[1].1), ("0", "z") | ("z", "0")), "{edges:?}");
    }
    assert_eq!(lines.last(), Some(&"#200000"));
}

/// What sigrok's `pwm` decoder says of each cycle of an active-low pin, without repeats.
fn decoded(script: &str, duration: &str, row: &str) -> Vec<String> {
    let shell = Shell::new().with("s", script);
    shell.json(&format!("--chip pca9633@0x62 --script s wave --duration {duration} --out w.vcd"));
    let output = Command::new("sigrok-cli")
        .args(["-P", "pwm:data=U1_LED0:polarity=active-low", "-A", &format!("pwm={row}"), "-i"])
        .arg(shell.path("w.vcd"))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let mut cycles: Vec<_> = text.lines().map(|line| line.replace("pwm-1: ", "")).collect();
    assert!(cycles.len() >= 2, "{text}{}", String::from_utf8_lossy(&output.stderr));
    cycles.dedup();
    cycles
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_reads_the_duty_and_period_of_the_carrier() {
    let script = "set U1.MODE1.SLEEP 0\nset U1.PWM0 96\nset U1.LEDOUT.LDR0 pwm";
    assert_eq!(decoded(script, "1ms", "duty-cycle"), ["37.500000%"]);
    assert_eq!(decoded(script, "1ms", "period"), ["10.2 μs"]);
}

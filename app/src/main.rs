//! The ledbench program.

fn main() -> std::process::ExitCode {
    ledbench::run()
}

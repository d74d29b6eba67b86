//! Exported code: what it says, what it does to the emulator, and what other programs make of it.

mod examples;
mod outside;
mod properties;
mod states;

//! The bench behind ledbench's window and commands.

pub mod action;
pub mod board;
pub mod colour;
pub mod registers;

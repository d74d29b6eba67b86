//! Enums whose variants each have a word.

/// Defines an enum, and `word`, which gives the text after each variant's `=`. With `const ALL;`
/// after the enum, it also lists the variants.
macro_rules! worded {
    (
        $(#[$about:meta])*
        pub enum $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal,)* }
        $(const $all:ident;)?
    ) => {
        $(#[$about])*
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            /// The word for it in files, in commands, in messages and in JSON.
            pub const fn word(self) -> &'static str {
                match self { $(Self::$variant => $word,)* }
            }
        }
        worded!($name [$(Self::$variant),*] $($all)?);
    };
    ($name:ident $variants:tt) => {};
    ($name:ident $variants:tt $all:ident) => {
        impl $name {
            /// Every one.
            pub const $all: &[Self] = &$variants;
        }
    };
}

pub(crate) use worded;

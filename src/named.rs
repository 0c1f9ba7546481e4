//! The names by which the commands, JSON and Python know the variants of an enum.

/// Gives an enum `NAMES`, `name`, `Display` and `FromStr`.
macro_rules! named {
    ($type:ty { $($variant:ident: $name:literal),+ $(,)? }) => {
        impl $type {
            const NAMES: &[(Self, &str)] = &[$((Self::$variant, $name)),+];

            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::error::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                let found = Self::NAMES.iter().find(|known| known.1.eq_ignore_ascii_case(name)).map(|known| known.0);
                found.ok_or_else(|| Self::Err::Options(format!("expected one of {}", [$($name),+].join(", "))))
            }
        }
    };
}

pub(crate) use named;

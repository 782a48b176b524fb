//! The macros behind the parameter tables.

/// Entry i is how many of the first i `flags` are set.
pub(super) const fn running_counts<const N: usize>(flags: &[bool]) -> [u16; N] {
    let (mut counts, mut index) = ([0; N], 1);
    while index < N {
        counts[index] = counts[index - 1] + flags[index - 1] as u16;
        index += 1;
    }
    counts
}

/// Declares an enum of parameters with one [`Spec`](super::Spec) for each, in batches and groups.
///
/// The order is that of the host's list, and means nothing else. So the enum has no `Ord`.
macro_rules! parameters {
    (
        $(#[$meta:meta])* $name:ident {
            $(batch $batch:literal { $($group:ident { $($variant:ident = $spec:expr;)* })* })*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($($($variant,)*)*)* }

        impl $name {
            pub const COUNT: usize = [$($($(Self::$variant,)*)*)*].len();
            pub const ALL: &[Self; Self::COUNT] = &[$($($(Self::$variant,)*)*)*];

            pub fn spec(self) -> &'static Spec {
                static SPECS: [Spec; $name::COUNT] =
                    [$($($(Spec { batch: $batch, group: super::spec::Group::$group, ..$spec },)*)*)*];
                &SPECS[self as usize]
            }

            pub const DESTINATIONS: usize = Self::DESTINATIONS_BEFORE[Self::COUNT] as usize;
            const DESTINATIONS_BEFORE: [u16; Self::COUNT + 1] =
                super::declare::running_counts(&[$($($($spec.is_destination,)*)*)*]);

            /// How many destinations come before it.
            pub fn destination_index(self) -> usize {
                Self::DESTINATIONS_BEFORE[self as usize].into()
            }
        }
    };
}

/// Declares the options of a choice parameter. Their order is what hosts automate: it is permanent.
macro_rules! choice {
    ($(#[$meta:meta])* $name:ident { $($variant:ident $id:literal),* $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const NAMES: &[&str] = &[$($id),*];
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }

        impl From<f32> for $name {
            fn from(value: f32) -> Self {
                *Self::ALL.get(value as usize).unwrap_or(&Self::ALL[0])
            }
        }
    };
}

pub(super) use {choice, parameters};

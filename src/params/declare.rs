//! The macros behind the parameter tables.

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

//! Makes the public enum `Feature` from the declarations in the features' own files.

/// Where a feature lies, by the fields that say so.
pub enum Extent<Number> {
    /// A place in km.
    Point(Number),
    /// The start and the end in km.
    Stretch(Number, Number),
    /// The start in km and the length in m.
    Ramp(Number, Number),
}

/// Declares a variant of `Feature`, and a struct of the same name and fields that implements `FeatureKind`.
macro_rules! declare {
    ($($declaration:tt)+) => {
        gather! { struct $($declaration)+ }
        macro_rules! hand_over {
            ($files:tt $so_far:tt) => { gather! { $files $so_far [$($declaration)+] } };
        }
        pub(super) use hand_over;
    };
}
pub(super) use declare;

/// Asks each of a list of files for its declaration, and then makes the enum of them all.
macro_rules! gather {
    (struct $(#[$mark:meta])* $name:ident: $extent:ident $places:tt { $($(#[$own:meta])* $field:ident: $type:ty,)+ }) => {
        #[allow(dead_code, reason = "the extent is read from the variant")]
        pub(super) struct $name { $(pub $field: $type,)+ }
    };
    ([$file:ident $($files:ident)*] [$($so_far:tt)*] [$($($new:tt)+)?]) => {
        $file::hand_over! { [$($files)*] [$($so_far)* $($($new)+)? $file] }
    };
    ([] [$($so_far:tt)*] [$($new:tt)+]) => {
        gather! { enum $($so_far)* $($new)+ }
    };
    (enum $($file:ident $(#[$mark:meta])* $name:ident: $extent:ident($($place:ident),+) {
        $($(#[$own:meta])* $field:ident: $type:ty,)+
    })+) => {
        /// What can be built on a road. A scenario file lists these under `features`.
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        #[non_exhaustive]
        pub enum Feature {
            $($(#[$mark])* $name { $($(#[$own])* $field: $type,)+ },)+
        }

        #[doc(hidden)]
        impl Feature {
            /// One of each kind, at km 0.
            pub fn examples(near: Surroundings) -> Vec<Self> {
                vec![$($file::$name::example(near)),+]
            }

            fn extent(&self) -> Extent<&f64> {
                match self { $(Self::$name { $($place,)+ .. } => Extent::$extent($($place),+),)+ }
            }

            fn extent_mut(&mut self) -> Extent<&mut f64> {
                match self { $(Self::$name { $($place,)+ .. } => Extent::$extent($($place),+),)+ }
            }

            fn read<T>(&self, read: impl FnOnce(&dyn FeatureKind) -> T) -> T {
                match self {
                    $(Self::$name { $($field),+ } => read(&$file::$name { $($field: Clone::clone($field)),+ }),)+
                }
            }

            fn edit(&mut self, edit: impl FnOnce(&mut dyn FeatureKind)) {
                match self.clone() {
                    $(Self::$name { $($field),+ } => {
                        let mut kind = $file::$name { $($field),+ };
                        edit(&mut kind);
                        *self = Self::$name { $($field: kind.$field),+ };
                    })+
                }
            }
        }
    };
}
pub(super) use gather;

// The declarations name these functions in their `serde` attributes.

pub fn whole_if_it_is<S: serde::Serializer>(&number: &f64, out: S) -> std::result::Result<S::Ok, S::Error> {
    if number.fract() == 0.0 { out.serialize_i64(number as i64) } else { out.serialize_f64(number) }
}

pub fn is_zero(number: &f64) -> bool {
    *number == 0.0
}

pub fn usual_ramp_length() -> f64 {
    200.0
}

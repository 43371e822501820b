//! The list of views, which the window, `jamlab render` and lessons share.

/// Hands the list to the macro `$then`. A line is a view's name in lessons and settings, and its file in
/// `crates/plot/src/view/`. The tabs of the window are in this order.
#[macro_export]
#[doc(hidden)]
macro_rules! with_views {
    ($then:ident) => {
        $then! {
            #[serde(skip)]
            Overview overview,
            Road road,
            Map map,
            Comparison comparison,
            SpaceTime space_time,
            Trajectories trajectories,
            Profiles profiles,
            Equations equations,
            Probe probe,
            Kinetic kinetic,
            Lanes lanes,
            Spacing spacing,
            NetworkDiagram network_diagram,
            Diagram diagram,
            Stability stability,
            Onset onset,
            Hysteresis hysteresis,
            Detectors detectors,
            Counts counts,
            Data data,
        }
    };
}

macro_rules! declare {
    ($($(#[$mark:meta])* $name:ident $file:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        pub enum View { $($(#[$mark])* $name,)+ }

        impl View {
            pub const ALL: &[Self] = &[$(Self::$name),+];

            /// Its name after `--view`.
            pub fn name(self) -> String {
                [$(stringify!($file)),+][self as usize].replace('_', "-")
            }
        }
    };
}
with_views!(declare);

//! A workspace is an arrangement of the views that one job needs.

use super::dock::{Dock, docked};
use crate::language::tr;
use crate::view::View::{self, *};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Workspace {
    #[default]
    Watch,
    Theory,
    Build,
    Calibrate,
    Learn,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Arrangement {
    /// It holds every view, also those that are hidden.
    pub dock: Dock,
    pub hidden: Vec<View>,
    pub maximised: Option<View>,
}

impl Workspace {
    pub const ALL: [Self; 5] = [Self::Watch, Self::Theory, Self::Build, Self::Calibrate, Self::Learn];

    pub fn title(self) -> &'static str {
        match self {
            Self::Watch => tr("Watch"),
            Self::Theory => tr("Theory"),
            Self::Build => tr("Build"),
            Self::Calibrate => tr("Calibrate"),
            Self::Learn => tr("Learn"),
        }
    }

    pub fn purpose(self) -> &'static str {
        match self {
            Self::Watch => tr("The road, and its traffic over space and time"),
            Self::Theory => tr("The equations, the fundamental diagram, and where jams set in"),
            Self::Build => tr("Ramps, lights, lanes and networks of your own"),
            Self::Calibrate => tr("Measurements beside the model"),
            Self::Learn => tr("Lessons with questions and answers"),
        }
    }

    /// How it is before the user has changed it.
    pub fn arrangement(self) -> Arrangement {
        let below_the_road = |share: f32, profiles: Dock| {
            let plots = Dock::Row(vec![(0.6, Dock::tabs([SpaceTime, Counts, Detectors])), (0.4, profiles)]);
            Dock::Column(vec![(share, Dock::Tabs(vec![Road, Map, Comparison], Map)), (1.0 - share, plots)])
        };
        let dock = match self {
            Self::Watch | Self::Learn => {
                below_the_road(0.48, Dock::tabs([Profiles, Kinetic, Lanes, Spacing, NetworkDiagram]))
            }
            Self::Build => below_the_road(0.56, Dock::alone(Profiles)),
            Self::Calibrate => Dock::alone(Data),
            Self::Theory => {
                let column = |upper: Dock, lower: Dock| Dock::Column(vec![(0.48, upper), (0.52, lower)]);
                let left = column(Dock::tabs([Equations, Probe]), Dock::tabs([SpaceTime, Profiles]));
                let right = column(Dock::alone(Diagram), Dock::tabs([Stability, Onset, Hysteresis]));
                Dock::Row(vec![(0.48, left), (0.52, right)])
            }
        };
        let hidden = docked().filter(|view| !dock.views().contains(view)).collect();
        Arrangement { dock: dock.completed(), hidden, maximised: None }
    }
}

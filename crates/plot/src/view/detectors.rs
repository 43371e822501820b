//! What the detectors have read.

use super::*;
use crate::chart::detectors::time_series;
use crate::sim::Field;

pub const VIEW: ViewSpec = ViewSpec {
    title: phrase("Detectors"),
    help: "The speed and the flow at each detector, over time",
    is_tab: true,
    check,
    drawing: Drawing::Charts(charts),
    ..ViewSpec::PLAIN
};

/// The window has the road's figures here too, and so needs no detector.
fn check(scenario: &Scenario, medium: Medium) -> Result<()> {
    match medium {
        Medium::Window => require_landmark(scenario),
        Medium::Figure => require(
            scenario.most_detectors() > 0,
            phrase("this view needs a detector. Add `Detector(at_km: 5)` to `features`"),
        ),
    }
}

fn charts(&Moment { roads, histories, ranges, division, minutes, .. }: &Moment<'_>) -> Vec<Chart> {
    [Field::Speed, Field::Flow]
        .map(|field| time_series(histories[0], roads[0], (field, division), ranges, minutes))
        .into()
}

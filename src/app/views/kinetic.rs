//! Phase space and the moment hierarchy.

use super::stage::Stage;
use crate::chart::kinetic::{hierarchy, phase_space};
use crate::language::tr;

use eframe::egui::Ui;

pub fn show(ui: &mut Ui, stage: &mut Stage<'_>, page: &mut usize) {
    let Some((now, population)) =
        stage.state.session.roads.iter().find_map(|road| Some((&road.now, road.now.population.as_ref()?)))
    else {
        ui.label(tr("Only a kinetic model follows the whole distribution of speeds."));
        return;
    };
    let mut charts = vec![phase_space(now, population)];
    if !stage.state.is_bare() {
        charts.extend(hierarchy(now, population, &stage.state.session.ranges));
    }
    stage.canvas.draw_some(ui, &charts, page);
}

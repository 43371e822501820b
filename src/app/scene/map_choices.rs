//! The menus above a map with trips: whose route to follow, and what the colours tell.

use crate::app::state::action::Action;
use crate::chart::figure;
use crate::language::{say, tr};
use crate::sim::{Overview, TripFigures};
use crate::units::MINUTE;
use eframe::egui::{ComboBox, Ui};

/// A list has room for so many trips or destinations.
pub const MOST_LISTED: usize = 200;

pub fn trip_time(figures: &TripFigures) -> String {
    match figures.travel_time {
        time if time < 3.0 * MINUTE => format!("{time:.0} s"),
        time if time.is_finite() => say!("{minutes} min", minutes = figure(time / MINUTE, 1)),
        _ => "–".to_owned(),
    }
}

pub fn trips_label(network: &Overview, index: usize) -> String {
    let (trips, figures) = (&network.settings.demand[index], &network.trips[index]);
    let (time, share) = (trip_time(figures), 100.0 * figures.arrived / figures.demanded.max(f64::MIN_POSITIVE));
    // The time is that of those who have arrived, which in a gridlock are few.
    format!("{} → {}: ", trips.from, trips.to) + &say!("{time}, {share:.0} % arrived", time, share)
}

pub fn show(ui: &mut Ui, network: &Overview) -> Option<Action> {
    let (graph, route, mut action) = (&network.graph, &network.route, None);
    let ends = [graph.spans[route[0]].from, graph.spans[route[route.len() - 1]].to];
    let (shown, width) = (graph.trips.iter().position(|&own| own == ends), (0.4 * ui.available_width()).min(290.0));
    let menu = |name: &str, text: String| ComboBox::from_id_salt(name).width(width).truncate().selected_text(text);
    ui.allocate_ui([width, ui.available_height()].into(), |ui| {
        let text = shown.map_or(tr("Trips").to_owned(), |index| trips_label(network, index));
        let list = menu("trips", text).show_ui(ui, |ui| {
            for index in 0..network.trips.len().min(MOST_LISTED) {
                if ui.selectable_label(shown == Some(index), trips_label(network, index)).clicked() {
                    action = Some(Action::ShowTrips(index));
                }
            }
        });
        list.response.on_hover_text(tr(
            "The trips whose route the plots follow, with the mean travel time of those who have arrived",
        ));
    });
    let chosen = network.settings.network_view.destination.as_ref();
    let label = |node: Option<&String>| {
        node.map_or(tr("Colour: speed").to_owned(), |node| say!("Colour: bound for {node}", node))
    };
    ui.allocate_ui([width, ui.available_height()].into(), |ui| {
        menu("colour", label(chosen)).show_ui(ui, |ui| {
            let destinations = graph.nodes.iter().filter(|node| node.is_destination).map(|node| Some(&node.name));
            for node in std::iter::once(None).chain(destinations.take(MOST_LISTED)) {
                if ui.selectable_label(node == chosen, label(node)).clicked() {
                    action = Some(Action::ColourBy(node.cloned()));
                }
            }
        });
    });
    action
}

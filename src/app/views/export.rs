//! The dialog that makes a figure or an animation of the views in sight.

use crate::app::state::action::Action;
use crate::app::state::dock::{Dock, title};
use crate::app::state::files::{Export, FileAction, Purpose};
use crate::app::state::store::State;
use crate::app::state::workers::Worker;
use crate::app::widgets::number::number_field;
use crate::app::widgets::style::{colours, primary, section, show_fault};
use crate::app::widgets::tokens::MARGIN;
use crate::export::figure::{Figure, Paper, Place, fill};
use crate::fault::Result;
use crate::language::tr;
use crate::scenario::Scenario;
use crate::view::scene::Look;
use crate::view::{Drawing, Medium, Page, View, spec};
use eframe::egui::{self, Checkbox, ColorImage, Context, Id, Modal, Rect, Slider, TextureHandle, Ui, Vec2, vec2};
use std::sync::Arc;

const EXTENSIONS: [&str; 4] = ["png", "svg", "pdf", "gif"];
/// The room that a plot needs at the usual size of type.
const LEAST_PLOT: [f64; 2] = [260.0, 68.0];
const FORM_WIDTH: f32 = 250.0;

/// The charts of each view when the dialog was opened, and how the views shared the window.
struct Shot(Vec<(View, Page)>, Dock);

#[derive(Clone)]
struct Order {
    shot: Arc<Shot>,
    views: Vec<View>,
    paper: Paper,
}

impl PartialEq for Order {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shot, &other.shot) && (&self.views, self.paper) == (&other.views, other.paper)
    }
}

impl Order {
    /// Views that are left out give up their room. Those that share a group of tabs, as on a phone, stand in a column.
    fn places(&self) -> Vec<(View, Place)> {
        let (is_chosen, column) =
            (|view: View| self.views.contains(&view), self.views.iter().map(|&view| (1.0, Dock::alone(view))));
        let places = self.shot.1.places(&is_chosen);
        if places.len() == self.views.len() { places } else { Dock::Column(column.collect()).places(&is_chosen) }
    }

    fn figure(&self) -> Figure {
        Figure::new(self.page(), self.paper, String::new())
    }

    /// Larger type would leave some plot too little room for its labels.
    fn largest_type(&self) -> f64 {
        let [width, height] = self.paper.size;
        let fits =
            |(_, place): &(_, Place)| (width * place.width / LEAST_PLOT[0]).min(height * place.height / LEAST_PLOT[1]);
        (10.0 * self.page().iter().map(fits).fold(3.0, f64::min)).floor().max(10.0) / 10.0
    }

    fn page(&self) -> Page {
        let charts_of = |(view, place): (View, Place)| {
            let mut page = self.shot.0.iter().find(|own| own.0 == view).map_or(Vec::new(), |own| own.1.clone());
            fill(&mut page, Place { width: 0.985 * place.width, height: 0.985 * place.height, ..place });
            page
        };
        self.places().into_iter().flat_map(charts_of).collect()
    }
}

pub fn image_of(figure: &Figure, scale: f64) -> Result<ColorImage> {
    let (pixels, size) = figure.pixels(scale as f32)?;
    Ok(ColorImage::from_rgba_premultiplied(size.map(|side| side as usize), &pixels))
}

pub struct ExportDialog {
    shot: Option<Arc<Shot>>,
    left_out: Vec<View>,
    paper: Paper,
    extension: &'static str,
    /// With the pixels for each unit of the paper.
    preview: Worker<(Order, f64), Result<Arc<ColorImage>>>,
    texture: Option<(Arc<ColorImage>, TextureHandle)>,
}

/// An animation runs the scenario again, without the window.
fn can_be_animated(view: View, state: &State) -> bool {
    !matches!(spec(view).drawing, Drawing::WindowOnly)
        && (spec(view).check)(&state.session.setup, Medium::Figure).is_ok()
}

impl ExportDialog {
    pub fn new(context: &Context) -> Self {
        let preview = Worker::new(context, async |(order, scale): (Order, f64), reply, _| {
            reply.send(image_of(&order.figure(), scale).map(Arc::new))
        });
        let paper = Paper { size: [1200.0, 675.0], type_scale: 1.0, is_dark: false };
        Self { shot: None, left_out: Vec::new(), paper, extension: "png", preview, texture: None }
    }

    pub fn needs_charts(&self, state: &State) -> bool {
        state.shows_export && self.shot.is_none()
    }

    /// `pages` are the charts that it has asked for.
    pub fn show(&mut self, context: &Context, state: &State, pages: Option<Vec<(View, Page)>>) -> Vec<Action> {
        if let Some(pages) = pages {
            if !pages.iter().any(|page| can_be_animated(page.0, state)) && self.extension == "gif" {
                self.extension = EXTENSIONS[0];
            }
            self.shot = Some(Arc::new(Shot(pages, state.dock())));
        }
        let Some(shot) = self.shot.clone().filter(|_| state.shows_export) else {
            (self.shot, self.texture) = (None, None);
            return Vec::new();
        };
        let is_offered = |&view: &View| self.extension != "gif" || can_be_animated(view, state);
        let offered: Vec<View> = shot.0.iter().map(|own| own.0).filter(is_offered).collect();
        let views = offered.iter().copied().filter(|view| !self.left_out.contains(view)).collect();
        let (order, room) =
            (Order { shot, views, paper: self.paper }, context.content_rect().size() - Vec2::splat(4.0 * MARGIN));
        let dialog = Modal::new(Id::unique("export")).show(context, |ui| {
            ui.heading(tr("Export a figure"));
            let mut parts = |ui: &mut Ui, preview: Vec2| {
                self.show_preview(ui, &order, preview);
                ui.vertical(|ui| {
                    ui.set_width(FORM_WIDTH);
                    self.form(ui, &order, &offered);
                    self.buttons(ui, state, &order)
                })
                .inner
            };
            match room.x > 2.5 * FORM_WIDTH {
                true => {
                    ui.horizontal_top(|ui| parts(ui, vec2(room.x - FORM_WIDTH, room.y - 30.0).min(vec2(720.0, 420.0))))
                        .inner
                }
                false => parts(ui, vec2(room.x, 0.3 * room.y)),
            }
        });
        let closes = dialog.should_close() || dialog.inner.is_some();
        closes
            .then_some(Action::ShowExport(false))
            .into_iter()
            .chain(dialog.inner.flatten().map(Action::File))
            .collect()
    }

    fn show_preview(&mut self, ui: &mut Ui, order: &Order, size: Vec2) {
        let (area, _) = ui.allocate_exact_size(size, egui::Sense::hover());
        ui.painter().rect_filled(area, 0.0, colours(ui).control);
        if order.views.is_empty() {
            return drop(ui.place(area, egui::Label::new(tr("Choose a view that has a plot."))));
        }
        let (room, paper) = (size - Vec2::splat(MARGIN), Vec2::from(order.paper.size.map(|side| side as f32)));
        match self.preview.ask((order.clone(), f64::from((room / paper).min_elem() * ui.pixels_per_point()))) {
            Some(Ok(image)) => {
                self.texture.take_if(|known| !Arc::ptr_eq(&known.0, image));
                let load = || (image.clone(), ui.ctx().load_texture("preview", image.clone(), Default::default()));
                let texture = &self.texture.get_or_insert_with(load).1;
                let fitted = texture.size_vec2() * (room / texture.size_vec2()).min_elem();
                let image = egui::Image::new((texture.id(), fitted)).alt_text(tr("Preview"));
                ui.place(Rect::from_center_size(area.center(), fitted), image);
            }
            fault => show_fault(ui, fault.and_then(|answer| answer.as_ref().err())),
        }
    }

    fn form(&mut self, ui: &mut Ui, order: &Order, offered: &[View]) {
        ui.horizontal_wrapped(|ui| {
            for extension in EXTENSIONS {
                let name = if extension == "gif" { tr("Animation").to_owned() } else { extension.to_uppercase() };
                ui.selectable_value(&mut self.extension, extension, name);
            }
        });
        section(ui, tr("Views"));
        for &(view, _) in &order.shot.0 {
            let mut is_chosen = order.views.contains(&view);
            let choice = ui.add_enabled(offered.contains(&view), Checkbox::new(&mut is_chosen, title(view)));
            if choice.on_disabled_hover_text(tr("This view cannot be animated.")).changed() {
                self.left_out.retain(|&other| other != view);
                self.left_out.extend((!is_chosen).then_some(view));
            }
        }
        section(ui, tr("Size"));
        egui::Grid::new("paper").show(ui, |ui| {
            for (side, name) in self.paper.size.iter_mut().zip([tr("Width"), tr("Height")]) {
                let label = ui.label(name);
                let field = number_field(side).range(300.0..=4000.0).speed(5.0).max_decimals(0).suffix(" px");
                ui.add(field.update_while_editing(false)).labelled_by(label.id);
                ui.end_row();
            }
            let (label, slider) =
                (ui.label(tr("Type")), Slider::new(&mut self.paper.type_scale, 0.7..=order.largest_type()));
            let slider = ui.add(slider.step_by(0.1).max_decimals(1).prefix("×")).labelled_by(label.id);
            slider.on_hover_text(tr("For larger type, leave out a view or choose a larger size."));
        });
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.paper.is_dark, false, tr("Light"));
            ui.selectable_value(&mut self.paper.is_dark, true, tr("Dark"));
        });
        ui.weak(match self.extension {
            "gif" => tr("A GIF of the run, from its start until now. It has a clock, and follows one car."),
            "png" => tr("The file has twice as many pixels each way, to stay sharp."),
            _ => tr("Lines and type stay sharp at any size."),
        });
        ui.add_space(MARGIN);
    }

    /// Whether the dialog is done with, and what then.
    fn buttons(&self, ui: &mut Ui, state: &State, order: &Order) -> Option<Option<FileAction>> {
        let (layout, has_views, is_animated) = (&state.layout, !order.views.is_empty(), self.extension == "gif");
        let export = || match is_animated {
            true => Export::Animation(Look {
                views: order.places(),
                field: layout.field,
                division: layout.division(),
                shows_trajectories: layout.shows_trajectories,
                paper: order.paper,
            }),
            false => Export::Figure(Arc::new((order.figure(), Scenario::clone(&state.session.setup)))),
        };
        let row = ui.horizontal_wrapped(|ui| {
            let saves = ui.add_enabled(has_views, primary(ui, tr("Save…"))).clicked();
            let copies = ui.add_enabled(has_views && !is_animated, egui::Button::new(tr("Copy picture"))).clicked();
            let save = saves.then(|| FileAction::Ask(Purpose::Export(export(), self.extension)));
            let chosen = save.or(copies.then(|| FileAction::CopyFigure(Box::new(order.figure()))));
            (ui.button(tr("Cancel")).clicked() || chosen.is_some()).then_some(chosen)
        });
        row.inner
    }
}

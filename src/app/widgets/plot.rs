//! Draws a chart with egui_plot.

use crate::app::widgets::arrange::{grid, within};
use crate::app::widgets::drawn::Drawn;
use crate::app::widgets::plot_parts::{COLOUR_BAR_WIDTH, colour_bar, heading, lines, overlay};
use crate::app::widgets::tokens::{BODY, SMALL};
use crate::chart::{Chart, Scale, Tile};
use crate::export::figure::Place;
use crate::language::{say, tr};
use eframe::egui::{
    self, Align2, ColorImage, FontId, Rect, Response, RichText, TextureHandle, TextureOptions, Ui, vec2,
};
use egui_plot::{GridMark, Line, Plot, PlotBounds, PlotImage, PlotPoint};
use std::sync::Arc;

/// The axis has one width for all plots, so that their x axes line up with each other.
pub const Y_AXIS_WIDTH: f32 = 42.0;
pub const X_AXIS_HEIGHT: f32 = 32.0;
const RIGHT_MARGIN: f32 = 10.0;

#[derive(Default)]
pub struct Canvas {
    /// The textures, with whether this frame has used them.
    textures: Vec<(Arc<Tile>, TextureHandle, bool)>,
    pub has_thick_lines: bool,
    /// While there is a list, each chart that is drawn is added to it, with its place on the screen.
    pub collected: Option<Vec<(Chart, Place)>>,
    /// A chart whose menu was used.
    pub picked: Option<(Chart, Destination)>,
}

/// Where a picked chart goes.
#[derive(Clone, Copy)]
pub enum Destination {
    /// A file with this extension.
    File(&'static str),
    Clipboard,
}

impl Canvas {
    pub fn end_frame(&mut self) {
        self.textures.retain_mut(|(_, _, is_used)| std::mem::take(is_used));
    }

    fn collect(&mut self, chart: &Chart, rect: Rect, response: &Response) {
        let [start, end] = [rect.min, rect.max].map(|corner| [corner.x, corner.y].map(f64::from));
        self.collected.iter_mut().for_each(|charts| charts.push((chart.clone(), Place::between(start, end))));
        response.context_menu(|ui| {
            let entries = [
                (tr("Copy picture"), Destination::Clipboard),
                (tr("Save as PNG…"), Destination::File("png")),
                (tr("Save as SVG…"), Destination::File("svg")),
                (tr("Save as PDF…"), Destination::File("pdf")),
            ];
            for (label, destination) in entries {
                if ui.button(label).clicked() {
                    self.picked = Some((Chart { shares_x_axis: false, ..chart.clone() }, destination));
                }
            }
        });
    }

    pub fn texture(&mut self, ui: &Ui, tile: &Arc<Tile>) -> egui::TextureId {
        if let Some((_, texture, is_used)) = self.textures.iter_mut().find(|(known, ..)| Arc::ptr_eq(known, tile)) {
            *is_used = true;
            return texture.id();
        }
        let image = ColorImage::from_rgba_premultiplied([tile.width, tile.height()], tile.pixels.as_flattened());
        let options = TextureOptions { magnification: egui::TextureFilter::Nearest, ..TextureOptions::LINEAR };
        let texture = ui.ctx().load_texture("tile", image, options);
        let id = texture.id();
        self.textures.push((tile.clone(), texture, true));
        id
    }

    /// Draws a chart that is a picture.
    pub fn draw_picture(&mut self, ui: &mut Ui, chart: &Chart, rect: Rect) -> Response {
        let response = ui.allocate_rect(rect, egui::Sense::click_and_drag());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Image, true, say!("{chart} picture", chart = chart.name))
        });
        if let Some(picture) = &chart.picture {
            super::marks::paint(
                &ui.painter_at(rect),
                rect.min,
                picture.0([rect.width(), rect.height()].map(f64::from), ui.visuals().dark_mode),
            );
        }
        self.collect(chart, rect, &response);
        response
    }

    /// Fills the rest of `ui`.
    pub fn draw(&mut self, ui: &mut Ui, chart: &Chart) -> Drawn {
        let whole = ui.available_rect_before_wrap();
        heading(ui, chart);
        let mut area = ui.available_rect_before_wrap();
        let (has_x_axis, colours) = (!chart.shares_x_axis, chart.heat.as_ref().and_then(|heat| heat.scale.as_ref()));
        area.min += vec2(Y_AXIS_WIDTH, 4.0);
        area.max.y -= if has_x_axis { X_AXIS_HEIGHT } else { 3.0 };
        area.max.x -= if colours.is_some() { COLOUR_BAR_WIDTH } else { RIGHT_MARGIN };
        let images: Vec<PlotImage> = chart
            .heat
            .iter()
            .flat_map(|heat| &heat.tiles)
            .map(|tile| {
                let centre = PlotPoint::new(0.5 * (tile.x.0 + tile.x.1), 0.5 * (tile.y.0 + tile.y.1));
                PlotImage::new(
                    "",
                    self.texture(ui, tile),
                    centre,
                    [(tile.x.1 - tile.x.0) as f32, (tile.y.1 - tile.y.0) as f32],
                )
                .allow_hover(false)
            })
            .collect();
        let width = if self.has_thick_lines { 3.0 } else { 1.8 };
        let lines: Vec<Line<'_>> = chart.layers.iter().flat_map(|layer| lines(ui, layer, width)).collect();
        let (x_ticks, y_ticks) = (chart.x.ticks(area.width() / 46.0), chart.y.ticks(area.height() / 22.0));
        let marks = |ticks: &[(f64, String)], scale: &Scale| {
            let marks: Vec<GridMark> =
                ticks.iter().map(|&(value, _)| GridMark { value, step_size: scale.range.1 - scale.range.0 }).collect();
            move |_| marks.clone()
        };
        let shown = within(ui, "plot", area, |ui| {
            Plot::new(chart.name)
                .min_size(vec2(30.0, 20.0))
                .allow_drag(false)
                .allow_zoom(false)
                .allow_scroll(false)
                .allow_boxed_zoom(false)
                .allow_axis_zoom_drag(false)
                .allow_double_click_reset(false)
                .show_x(false)
                .show_y(false)
                .show_grid(chart.heat.is_none())
                .grid_color(ui.visuals().text_color().gamma_multiply(0.13))
                .x_grid_spacer(marks(&x_ticks, &chart.x))
                .y_grid_spacer(marks(&y_ticks, &chart.y))
                .show_axes(false)
                .show(ui, move |plot| {
                    plot.set_plot_bounds(PlotBounds::from_min_max(
                        [chart.x.range.0, chart.y.range.0],
                        [chart.x.range.1, chart.y.range.1],
                    ));
                    images.into_iter().for_each(|image| plot.image(image));
                    lines.into_iter().for_each(|line| plot.line(line));
                })
        });
        let drawn = Drawn { response: shown.response, transform: shown.transform };
        drawn.response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::Role::Image, true, say!("{chart} plot", chart = chart.name))
        });
        // egui_plot leaves out the labels at the very ends of an axis, such as the zero.
        let (frame, font, text) = (*drawn.transform.frame(), FontId::proportional(SMALL), ui.visuals().text_color());
        for (value, label) in x_ticks.iter().filter(|_| has_x_axis) {
            ui.painter().text(
                [drawn.position_of([*value, 0.0]).x, frame.bottom() + 3.0].into(),
                Align2::CENTER_TOP,
                label,
                font.clone(),
                text,
            );
        }
        ui.painter().text(
            frame.center_bottom() + vec2(0.0, X_AXIS_HEIGHT),
            Align2::CENTER_BOTTOM,
            if has_x_axis { &chart.x.label } else { "" },
            FontId::proportional(BODY),
            text,
        );
        for (value, label) in &y_ticks {
            ui.painter().text(
                [frame.left() - 5.0, drawn.position_of([0.0, *value]).y].into(),
                Align2::RIGHT_CENTER,
                label,
                font.clone(),
                text,
            );
        }
        chart.layers.iter().for_each(|layer| overlay(ui, &drawn, layer, width));
        colours.inspect(|colours| colour_bar(ui, colours, frame));
        self.collect(chart, whole, &drawn.response);
        drawn
    }

    /// Draws as many of the charts as have room, and buttons for the rest. `page` is the first one shown.
    pub fn draw_some(&mut self, ui: &mut Ui, charts: &[Chart], page: &mut usize) -> Vec<Option<Drawn>> {
        let room = ui.available_size();
        let (most_columns, most_rows) = (((room.x / 330.0) as usize).max(1), ((room.y / 210.0) as usize).max(1));
        let count = charts.len().min(most_columns * most_rows).max(1);
        *page = (*page).min(charts.len().saturating_sub(count));
        if count < charts.len() {
            ui.horizontal_wrapped(|ui| {
                for (index, chart) in charts.iter().enumerate() {
                    if ui
                        .selectable_label((*page..*page + count).contains(&index), RichText::new(chart.name).small())
                        .clicked()
                    {
                        *page = index.min(charts.len() - count);
                    }
                }
            });
        }
        let rows = count.div_ceil(most_columns);
        let cells = grid(ui.available_rect_before_wrap(), count.div_ceil(rows), rows);
        let draw = |(index, chart): (usize, &Chart)| {
            let cell = *cells[..count].get(index.checked_sub(*page)?)?;
            Some(within(ui, index, cell, |ui| self.draw(ui, chart)))
        };
        charts.iter().enumerate().map(draw).collect()
    }
}

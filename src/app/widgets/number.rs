//! A field for a number, which takes the decimal mark of the spoken language.

use crate::language::typed_number;
use eframe::egui::DragValue;
use eframe::emath::Numeric;

pub fn number_field(value: &mut impl Numeric) -> DragValue<'_> {
    DragValue::new(value).custom_parser(typed_number)
}

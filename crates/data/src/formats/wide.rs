//! Tables with several measurements in a row: one for each station, lane or time.

use crate::schema::columns::Table;
use crate::schema::header::{LaneScope, Meaning, Role, Unit, is_band, meaning};
use crate::schema::tags::Tag;
use crate::text::cells::number;
use crate::tidying::row_buffer::{Name, Names, Site};
use std::cmp::Ordering;

/// The measured columns that share a tag. Each row gives it one record.
pub(crate) struct Group {
    pub tag: Tag,
    pub columns: Vec<usize>,
    /// How many lanes its flow is the sum of, where their columns show that.
    pub lanes: Option<usize>,
}

impl Group {
    /// `row` is what the other cells of the row say.
    pub fn place(&self, row: Site, names: &mut Names) -> Site {
        let mut name =
            |tagged: &Option<String>, untagged: Name| tagged.as_ref().map_or(untagged, |text| names.of(text));
        Site {
            position: self.tag.position.unwrap_or(row.position),
            station: name(&self.tag.station, row.station),
            lane: name(&self.tag.lane, row.lane),
            lanes: self.lanes.filter(|_| row.lanes.is_nan()).map_or(row.lanes, |lanes| lanes as f32),
            class: name(&self.tag.class, row.class),
            ..row
        }
    }
}

/// What a column holds and where. A tag counts only on a measured quantity, and must not take its unit away.
pub(crate) fn tagged_meaning(label: &str, decimal: char) -> (Option<Meaning>, Tag) {
    let ((tag, rest), whole) = (Tag::split(label, decimal), meaning(label));
    let has_unit = |meaning: Option<Meaning>| meaning.is_some_and(|meaning| meaning.unit != Unit::Unknown);
    match meaning(&rest) {
        _ if is_band(label) => (None, Tag::default()),
        Some(found) if Role::MEASURED.contains(&found.role) && (has_unit(Some(found)) || !has_unit(whole)) => {
            (Some(found), tag)
        }
        _ => (whole, Tag::default()),
    }
}

impl Table<'_> {
    fn role(&self, column: usize) -> Option<Role> {
        self.meanings[column].map(|meaning| meaning.role)
    }

    fn measured(&self) -> Vec<usize> {
        (0..self.meanings.len())
            .filter(|&column| self.role(column).is_some_and(|role| Role::MEASURED.contains(&role)))
            .collect()
    }

    fn grouped_by(&self, key: impl Fn(&Tag) -> Tag) -> Vec<Group> {
        let mut keyed: Vec<(Tag, usize)> =
            self.measured().into_iter().map(|column| (key(&self.tags[column]), column)).collect();
        keyed.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let group = |same: &[(Tag, usize)]| Group {
            tag: same[0].0.clone(),
            columns: same.iter().map(|member| member.1).collect(),
            lanes: None,
        };
        keyed.chunk_by(|a, b| a.0 == b.0).map(group).collect()
    }

    fn is_sum(&self, total: usize, parts: &[usize]) -> bool {
        let misses = self.sheet.sample.iter().filter_map(|cells| {
            let value = |&column: &usize| number(cells.get(column)?, self.sheet.decimal);
            let sum: f64 = parts.iter().map(value).sum::<Option<f64>>().filter(|&sum| sum > 0.0)?;
            Some((value(&total)? / sum - 1.0).abs())
        });
        crate::stations::quantile(misses, 0.5).is_some_and(|miss| miss < 0.05)
    }

    /// Drops the totals of a place that has lanes or classes.
    fn keep_finest(&mut self, place: &Group) {
        let fineness = |column: usize| {
            2 * u8::from(self.tags[column].lane.is_some()) + u8::from(self.tags[column].class.is_some())
        };
        let finest = place.columns.iter().map(|&column| fineness(column)).max();
        place
            .columns
            .iter()
            .filter(|&&column| Some(fineness(column)) != finest)
            .for_each(|&column| self.meanings[column] = None);
    }

    /// Where a place has totals for all that its lanes have, the totals are read, and else the lanes.
    fn choose_totals_or_lanes(&mut self, place: &Group, by_lane: bool) -> Option<usize> {
        if by_lane {
            self.keep_finest(place);
        }
        let place = &Group {
            tag: place.tag.clone(),
            lanes: None,
            columns: place.columns.iter().copied().filter(|&column| self.meanings[column].is_some()).collect(),
        };
        let (lanes, totals): (Vec<usize>, Vec<usize>) =
            place.columns.iter().partition(|&&column| self.tags[column].lane.is_some());
        let is_covered = lanes.iter().all(|&lane| totals.iter().any(|&total| self.role(total) == self.role(lane)));
        let mut count = None;
        for &total in totals.iter().filter(|_| is_covered) {
            let parts: Vec<usize> = lanes.iter().copied().filter(|&lane| self.role(lane) == self.role(total)).collect();
            if self.role(total) != Some(Role::Speed) && self.is_sum(total, &parts) {
                self.meanings[total].iter_mut().for_each(|meaning| meaning.scope = LaneScope::All);
                count = Some(parts.len());
            }
        }
        for &lane in &lanes {
            self.meanings[lane].iter_mut().for_each(|meaning| meaning.scope = LaneScope::One);
        }
        (if is_covered { lanes } else { totals }).into_iter().for_each(|column| self.meanings[column] = None);
        count
    }

    pub(crate) fn form_groups(&mut self, by_lane: bool) {
        let measured = self.measured();
        let (has_position, has_time) = (self.column(Role::Position).is_some(), self.column(Role::Time).is_some());
        for tag in &mut self.tags {
            tag.position.take_if(|_| has_position);
            tag.time.take_if(|_| has_time);
        }
        let named: Vec<Tag> = self
            .grouped_by(Tag::clone)
            .into_iter()
            .map(|group| group.tag)
            .filter(|tag| *tag != Tag::default())
            .collect();
        let count = |role: Option<Role>| measured.iter().filter(|&&column| self.role(column) == role).count();
        if named.len() < 2 && Role::MEASURED.into_iter().all(|role| count(Some(role)) < 2) {
            self.groups = self.grouped_by(|_| named.first().cloned().unwrap_or_default());
            return;
        }
        let places = self.grouped_by(Tag::without_lane);
        let counts: Vec<Option<usize>> =
            places.iter().map(|place| self.choose_totals_or_lanes(place, by_lane)).collect();
        // Beside columns that name their places, one that does not is a mean of them.
        for place in places.iter().filter(|place| places.len() > 2 && place.tag == Tag::default()) {
            for &column in &place.columns {
                self.meanings[column] = None;
            }
        }
        self.groups = self.grouped_by(Tag::clone);
        for (place, count) in places.iter().zip(counts).filter(|(_, count)| count.is_some()) {
            self.groups.iter_mut().filter(|group| group.tag == place.tag).for_each(|group| group.lanes = count);
        }
    }
}

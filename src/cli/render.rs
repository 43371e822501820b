//! `jamlab render`

use super::Chosen;
use super::output::{with_progress, wrote};
use super::stop::{Result, refuse};
use crate::bytes::has_extension;
use crate::chart::Division;
use crate::disk::AtomicFile;
use crate::export::figure::{Paper, Place, is_figure};
use crate::sim::{Field, Split};
use crate::view::scene::{Look, Scene};
use crate::view::scene::{USUAL_FRAMES, gif};
use crate::view::{Drawing, View, spec};
use crate::words::quoted;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;

const SIDES: std::ops::RangeInclusive<u32> = 300..=4000;

fn drawn_views() -> impl TypedValueParser<Value = View> {
    let drawn = View::ALL.iter().filter(|&&view| !matches!(spec(view).drawing, Drawing::WindowOnly));
    PossibleValuesParser::new(drawn.map(|&view| PossibleValue::new(view.name()).help(spec(view).help)))
        .map(|name| View::ALL.iter().copied().find(|view| view.name() == name).unwrap_or(View::Overview))
}

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    chosen: Chosen,
    /// A figure of the run's end (.png, .svg, .pdf), or an animation of the run (.gif)
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[arg(long, value_parser = drawn_views(), default_value = "overview")]
    view: View,
    /// What the space-time plot shows
    #[arg(long, value_parser = Field::NAMES.to_vec(), default_value = "speed")]
    field: String,
    /// Show each lane, or cars and trucks, on its own
    #[arg(long, value_parser = Split::NAMES.to_vec(), default_value = "all")]
    by: String,
    /// Draw traffic that keeps to the left
    #[arg(long)]
    left_hand: bool,
    /// In a network: the links that the plots run through, as in west,east
    #[arg(long, value_delimiter = ',', value_name = "LINKS")]
    route: Vec<String>,
    /// Width and height. A PNG has twice as many pixels each way
    #[arg(long, default_value = "960x540", value_name = "WxH")]
    size: String,
    /// Of an animation
    #[arg(long, default_value_t = USUAL_FRAMES as u32, value_parser = clap::value_parser!(u32).range(2..=600))]
    frames: u32,
    /// Draw the paths of single vehicles
    #[arg(long)]
    trajectories: bool,
    /// Light on dark
    #[arg(long)]
    dark: bool,
}

impl Options {
    pub fn execute(&self) -> Result<()> {
        let mut scenario = self.chosen.load()?;
        if !self.route.is_empty() {
            std::sync::Arc::make_mut(&mut scenario.network_view).route.clone_from(&self.route);
            scenario.check()?;
        }
        if !is_figure(&self.out) {
            refuse!("cannot tell the format of {}. End its name in .png, .svg, .pdf or .gif", self.out.display());
        }
        let side = |text: &str| text.parse().ok().filter(|side| SIDES.contains(side)).map(f64::from);
        let Some(size) = self.size.split_once('x').and_then(|(width, height)| Some([side(width)?, side(height)?]))
        else {
            refuse!(
                "--size is {}, but must be like 960x540, with sides from {} to {}",
                quoted(&self.size),
                SIDES.start(),
                SIDES.end()
            );
        };
        let field = Field::ALL[Field::NAMES.iter().position(|name| *name == self.field).unwrap_or(0)];
        let split = Split::ALL[Split::NAMES.iter().position(|name| *name == self.by).unwrap_or(0)];
        match split {
            Split::Lane if !scenario.has_explicit_lanes() => {
                refuse!("--by lane needs explicit lanes. Add --set lane_model=explicit")
            }
            Split::Class if !scenario.has_trucks() => {
                refuse!("--by class needs trucks. Add, for example, --set truck_share=0.2")
            }
            _ => {}
        }
        let division = Division { split, drives_left: self.left_hand };
        let paper = Paper { size, type_scale: 1.0, is_dark: self.dark };
        let look = Look {
            views: vec![(self.view, Place::WHOLE)],
            field,
            division,
            shows_trajectories: self.trajectories,
            paper,
        };
        let mut file = AtomicFile::create(&self.out)?;
        let bytes = with_progress(async |progress| match has_extension(&self.out, "gif") {
            true => gif(&scenario, look, self.frames as usize, progress).await,
            false => Scene::run(&scenario, look, 1, progress)
                .await?
                .next()
                .map_or(Ok(Vec::new()), |figure| figure.bytes(&self.out, &scenario)),
        })??;
        file.output().write(|out| out.write_all(&bytes))?;
        Ok(file.finish().map(|()| wrote(&self.out))?)
    }
}

//! Colours that colour-blind viewers can tell apart, on light and on dark ground.

use super::{Rgba, Scale};

/// What a line stands for. The hues follow Okabe and Ito.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Blue,
    Orange,
    Green,
    Purple,
    Alarm,
    Plain,
    Faint,
    /// The ink for lines over a heat map.
    White,
}

impl Ink {
    pub const SERIES: [Self; 5] = [Self::Blue, Self::Orange, Self::Green, Self::Purple, Self::Plain];

    pub fn rgb(self, on_dark: bool) -> [u8; 3] {
        let (light, dark) = match self {
            Self::Blue => (0x0072b2, 0x56b4e9),
            Self::Orange => (0xb87400, 0xe69f00),
            Self::Green => (0x008561, 0x2fc79b),
            Self::Purple => (0xa8508a, 0xdd8fbb),
            Self::Alarm => (0xc93a00, 0xff6e3d),
            Self::Plain => (0x1c1c1c, 0xeeeeee),
            Self::Faint => (0x6e6e6e, 0x9c9c9c),
            Self::White => (0xffffff, 0xffffff),
        };
        let [_, red, green, blue] = u32::to_be_bytes(if on_dark { dark } else { light });
        [red, green, blue]
    }
}

/// Where there is nothing to show, such as the speed of an empty road.
pub const NOTHING: Rgba = [150, 150, 150, 255];
/// Traffic that cannot be: reversing, or denser than bumper-to-bumper.
pub const IMPOSSIBLE: Rgba = [255, 70, 30, 255];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    DarkToBright,
    BrightToDark,
    /// The palette for a small part of the range, where dark must not be taken for a jam. The deep blue is at the bottom if true.
    CloseUp(bool),
    /// Blue below the middle, red above.
    Diverging,
}

#[derive(Clone, Debug)]
pub struct ColourScale {
    pub scale: Scale,
    colours: [Rgba; 256],
}

impl ColourScale {
    pub fn new(scale: Scale, palette: Palette) -> Self {
        let colour = |index: usize| {
            let share = index as f64 / 255.0;
            let colour = match palette {
                Palette::DarkToBright => colorous::VIRIDIS.eval_continuous(share),
                Palette::BrightToDark => colorous::VIRIDIS.eval_continuous(1.0 - share),
                Palette::CloseUp(is_deep_below) => {
                    colorous::BLUES.eval_continuous(0.25 + 0.65 * if is_deep_below { 1.0 - share } else { share })
                }
                Palette::Diverging => colorous::RED_BLUE.eval_continuous(0.95 - 0.9 * share),
            };
            [colour.r, colour.g, colour.b, 255]
        };
        Self { scale, colours: std::array::from_fn(colour) }
    }

    pub fn at_share(&self, share: f64) -> Rgba {
        if share.is_nan() { NOTHING } else { self.colours[((share * 255.0) as usize).min(255)] }
    }

    pub fn colour(&self, value: f64) -> Rgba {
        self.at_share(self.scale.share(value))
    }
}

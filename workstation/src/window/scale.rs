//! Fitting the screen into a window of any size.

use std::ops::Range;

use crate::Screen;

const BORDER: u32 = 0x30_3030;
/// The weight of a whole pixel.
const WHOLE: u32 = 256;

/// The screen, as large as fits and in the middle. Each pixel of the window is the mean of what it covers,
/// so that whole factors are sharp and the others keep all strokes equally thick.
pub(super) struct Scale {
    window: (usize, usize),
    columns: Axis,
    rows: Axis,
}

struct Axis {
    /// The window's pixels before the picture.
    margin: usize,
    screen_pixels: usize,
    /// For each of the picture's pixels, the screen's pixels that it covers, with their weights.
    covered: Vec<Vec<(usize, u32)>>,
}

impl Axis {
    fn new(screen_pixels: usize, window_pixels: usize, factor: f64) -> Self {
        let pixels = ((screen_pixels as f64 * factor).round() as usize).clamp(1, window_pixels);
        // In these units a pixel of the screen is `pixels` wide, and one of the picture `screen_pixels`.
        let cover = |pixel: usize| {
            let (start, end) = (pixel * screen_pixels, (pixel + 1) * screen_pixels);
            let share =
                |edge: usize| ((edge.clamp(start, end) - start) * WHOLE as usize / screen_pixels) as u32;
            let sources = start / pixels..end.div_ceil(pixels);
            sources.map(|source| (source, share((source + 1) * pixels) - share(source * pixels))).collect()
        };
        Self {
            margin: (window_pixels - pixels) / 2,
            screen_pixels,
            covered: (0..pixels).map(cover).collect(),
        }
    }

    fn on_screen(&self, position: f64) -> u32 {
        let pixel =
            (position + 0.5 - self.margin as f64) * self.screen_pixels as f64 / self.covered.len() as f64;
        (pixel as u32).min(self.screen_pixels as u32 - 1)
    }
}

impl Scale {
    /// The window must not be empty.
    pub fn new(screen: Screen, window: (usize, usize)) -> Self {
        let factor = f64::min(window.0 as f64 / screen.width as f64, window.1 as f64 / screen.height as f64);
        let (columns, rows) =
            (Axis::new(screen.width, window.0, factor), Axis::new(screen.height, window.1, factor));
        Self { window, columns, rows }
    }

    pub fn window(&self) -> (usize, usize) {
        self.window
    }

    /// Oberon's coordinates for a point of the window.
    pub fn on_screen(&self, x: f64, y: f64) -> (u32, u32) {
        (self.columns.on_screen(x), self.rows.screen_pixels as u32 - 1 - self.rows.on_screen(y))
    }

    /// Draws what differs from `shown`, or else everything, and gives the window's rows that it has touched.
    pub fn draw(&self, screen: Screen, shown: Option<Screen>, pixels: &mut [u32]) -> Range<usize> {
        let lines: Vec<_> = screen.lines().collect();
        let changed: Vec<bool> = match shown {
            Some(shown) => shown.lines().zip(&lines).map(|(old, &new)| old != new).collect(),
            None => {
                pixels.fill(BORDER);
                vec![true; lines.len()]
            }
        };
        let mut touched: Option<Range<usize>> = None;
        let mut mixed = vec![0; screen.width];
        for (row, covered) in (self.rows.margin..).zip(&self.rows.covered) {
            if !covered.iter().any(|&(line, _)| changed[line]) {
                continue;
            }
            touched.get_or_insert(row..row).end = row + 1;
            for (x, sum) in mixed.iter_mut().enumerate() {
                *sum = covered
                    .iter()
                    .map(|&(line, weight)| (lines[line][x / 32] >> (x % 32) & 1) * weight)
                    .sum();
            }
            let start = row * self.window.0 + self.columns.margin;
            for (pixel, covered) in pixels[start..].iter_mut().zip(&self.columns.covered) {
                let sum: u32 = covered.iter().map(|&(x, weight)| mixed[x] * weight).sum();
                *pixel = sum * 255 / (WHOLE * WHOLE) * 0x01_0101;
            }
        }
        if shown.is_some() { touched.unwrap_or_default() } else { 0..self.window.1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two lines, in the upper of which the second pixel is set.
    const SCREEN: Screen = Screen { width: 32, height: 2, words: &[0, 2] };

    #[test]
    fn a_whole_factor_is_sharp_and_centred() {
        let (scale, mut pixels) = (Scale::new(SCREEN, (64, 6)), [0; 64 * 6]);
        assert_eq!(scale.draw(SCREEN, None, &mut pixels), 0..6);
        let white: Vec<_> = (0..pixels.len()).filter(|&index| pixels[index] == 0xFF_FFFF).collect();
        assert_eq!(white, [66, 67, 130, 131]);
        assert_eq!((scale.on_screen(3.0, 2.0), scale.on_screen(-9.0, 99.0)), ((1, 1), (0, 0)));
        assert_eq!(scale.draw(Screen { words: &[1, 2], ..SCREEN }, Some(SCREEN), &mut pixels), 3..5);
    }

    #[test]
    fn a_small_window_loses_no_pixel() {
        let mut pixels = [0; 16];
        Scale::new(SCREEN, (16, 1)).draw(SCREEN, None, &mut pixels);
        assert_eq!(pixels[..2], [0x3F_3F3F, 0]);
    }
}

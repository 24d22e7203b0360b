//! A bitmap as one byte a pixel, which makes a figure's PNG file several times smaller.

use std::cmp::Reverse;
use std::collections::BTreeMap;

type Rgb = [u8; 3];

/// The 256 commonest colours, and for each pixel the position of the nearest of them.
///
/// A figure has few flat colours, which all stay exact. Only rare blends along edges can move.
pub(super) fn indexed(pixels: &[Rgb]) -> (Vec<Rgb>, Vec<u8>) {
    let runs = runs(pixels);
    let mut counts = BTreeMap::<Rgb, usize>::new();
    for &(color, length) in &runs {
        *counts.entry(color).or_default() += length;
    }
    let mut palette: Vec<Rgb> = counts.keys().copied().collect();
    palette.sort_by_key(|color| Reverse(counts[color]));
    palette.truncate(256);

    let nearest = |color: &Rgb| {
        let distance = |other: &Rgb| {
            (0..3)
                .map(|c| u32::from(color[c].abs_diff(other[c])).pow(2))
                .sum::<u32>()
        };
        (0..=u8::MAX)
            .zip(&palette)
            .min_by_key(|(_, other)| distance(other))
            .map_or(0, |(index, _)| index)
    };
    let positions: BTreeMap<Rgb, u8> = counts
        .keys()
        .map(|color| (*color, nearest(color)))
        .collect();
    let mut indices = Vec::with_capacity(pixels.len());
    for (color, length) in runs {
        indices.resize(indices.len() + length, positions[&color]);
    }
    (palette, indices)
}

fn runs(pixels: &[Rgb]) -> Vec<(Rgb, usize)> {
    pixels
        .chunk_by(|a, b| a == b)
        .map(|run| (run[0], run.len()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::indexed;

    #[test]
    fn common_colours_stay_exact_and_rare_ones_move_to_the_nearest() {
        let greys = (0..=255).flat_map(|grey| [[grey; 3]; 2]);
        let pixels: Vec<_> = [[100, 101, 100]].into_iter().chain(greys).collect();
        let (palette, indices) = indexed(&pixels);
        let shown: Vec<_> = indices
            .iter()
            .map(|&index| palette[usize::from(index)])
            .collect();
        assert_eq!((shown[0], &shown[1..]), ([100; 3], &pixels[1..]));
    }
}

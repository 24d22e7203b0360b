//! Whether paired measurements differ by more than chance.

use distrs::Normal;

/// The p-value below which a difference is said to be more than chance.
pub(crate) const LEVEL: f64 = 0.05;
/// The fewest pairs on which a two-sided test can reach [`LEVEL`]: 2 / 2⁶ is the first below it.
pub(crate) const FEWEST_PAIRS: usize = 6;
/// The exact distribution takes time in the cube of the pairs. Beyond this, the normal one is close.
const MOST_EXACT: usize = 100;

/// The two-sided p-value of Wilcoxon's signed-rank test that `differences` are centred on zero.
///
/// Zeros are dropped, and equal magnitudes share their mean rank.
pub(crate) fn signed_rank(differences: &[f64]) -> f64 {
    let mut differences: Vec<f64> = differences.iter().copied().filter(|&d| d != 0.0).collect();
    differences.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that a shared rank is whole too.
    let (mut ranks, mut positive) = (Vec::new(), 0);
    for tied in differences.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * ranks.len() + tied.len() + 1;
        positive += rank * tied.iter().filter(|&&d| d > 0.0).count();
        ranks.extend(tied.iter().map(|_| rank));
    }
    let total: usize = ranks.iter().sum();
    let smaller = positive.min(total - positive);
    let tail = if ranks.len() <= MOST_EXACT {
        chance_of_at_most(&ranks, smaller)
    } else {
        let variance: f64 = ranks.iter().map(|&rank| (rank as f64 / 2.0).powi(2)).sum();
        Normal::cdf(smaller as f64, total as f64 / 2.0, variance.sqrt())
    };
    (2.0 * tail).min(1.0)
}

/// The chance that the `ranks` which a fair coin picks add up to `most` or less.
fn chance_of_at_most(ranks: &[usize], most: usize) -> f64 {
    let mut chance_of_sum = vec![0.0; most + 1];
    chance_of_sum[0] = 1.0;
    for &rank in ranks {
        for sum in (0..=most).rev() {
            let with_it = sum
                .checked_sub(rank)
                .map_or(0.0, |rest| chance_of_sum[rest]);
            chance_of_sum[sum] = (chance_of_sum[sum] + with_it) / 2.0;
        }
    }
    chance_of_sum.iter().sum()
}

/// Holm's adjustment of p-values that are read together, in their own order.
pub(crate) fn holm(values: &[f64]) -> Vec<f64> {
    let mut rising: Vec<usize> = (0..values.len()).collect();
    rising.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut adjusted, mut highest) = (vec![1.0; values.len()], 0.0_f64);
    for (rank, position) in rising.into_iter().enumerate() {
        highest = highest.max((values.len() - rank) as f64 * values[position]);
        adjusted[position] = highest.min(1.0);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::{holm, signed_rank};

    #[test]
    fn the_exact_test_counts_the_signs_that_are_as_extreme() {
        let magnitudes = [0.5, 1.0, 1.0, 2.0, 3.0, 3.0, 3.0, 9.0];
        let ranks = [1.0, 2.5, 2.5, 4.0, 6.0, 6.0, 6.0, 8.0];
        let signed = |values: [f64; 8], signs: u32| -> Vec<f64> {
            let sign = |bit: usize| if signs >> bit & 1 == 1 { 1.0 } else { -1.0 };
            (0..8).map(|bit| sign(bit) * values[bit]).collect()
        };
        let extremity = |signs| signed(ranks, signs).iter().sum::<f64>().abs();
        for signs in 0..256 {
            let as_extreme = (0..256).filter(|&other| extremity(other) >= extremity(signs));
            let with_a_zero = [signed(magnitudes, signs), vec![0.0]].concat();
            assert_eq!(signed_rank(&with_a_zero), as_extreme.count() as f64 / 256.0);
        }
        assert_eq!(signed_rank(&[]), 1.0);
    }

    #[test]
    fn the_normal_distribution_takes_over_smoothly() {
        let sign = |size: i32| if size % 5 < 2 { -1 } else { 1 };
        let mut differences: Vec<_> = (1..=100).map(|size| f64::from(sign(size) * size)).collect();
        let exact = signed_rank(&differences);
        differences.push(0.5);
        assert!(exact < 0.1 && (signed_rank(&differences) - exact).abs() < 0.01);
    }

    #[test]
    fn holm_keeps_the_order_of_the_values() {
        assert_eq!(holm(&[0.25, 0.0625, 0.1875]), [0.375, 0.1875, 0.375]);
    }
}

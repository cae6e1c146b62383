use statrs::distribution::{ContinuousCDF, StudentsT};

/// The t quantile is within 0.02% of its limit from here on, and is costly to find beyond.
const MOST_FREEDOM: f64 = 10_000.0;

/// The mean of a sample, with its 95% confidence interval by Student's t.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    mean: f64,
    margin: Option<f64>,
}

impl Estimate {
    pub(super) fn of(sample: &[f64]) -> Option<Self> {
        // Summing from the first value keeps the mean of equal values exact, and their margin 0.
        let &first = sample.first()?;
        let count = sample.len() as f64;
        let mean = first + sample.iter().map(|x| x - first).sum::<f64>() / count;
        let squares: f64 = sample.iter().map(|x| (x - mean) * (x - mean)).sum();
        let student = StudentsT::new(0.0, 1.0, (count - 1.0).min(MOST_FREEDOM)).ok();
        let margin =
            student.map(|t| t.inverse_cdf(0.975) * (squares / (count - 1.0) / count).sqrt());
        Some(Self { mean, margin })
    }

    /// The mean.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// How far the interval reaches on each side of the mean; `None` for a sample of one.
    pub fn margin(&self) -> Option<f64> {
        self.margin
    }
}

#[cfg(test)]
mod tests {
    use super::Estimate;

    #[test]
    fn margins_match_the_t_table() {
        // Half zeros and half twos have the mean 1 and the standard error 1 / √(n − 1).
        for (count, quantile) in [(2, 12.7062), (10, 2.2622), (100, 1.9842), (100_000, 1.9600)] {
            let estimate = Estimate::of(&[0.0, 2.0].repeat(count / 2)).unwrap();
            let found = estimate.margin().unwrap() * (count as f64 - 1.0).sqrt();
            assert_eq!(estimate.mean(), 1.0);
            assert!((found - quantile).abs() < 3e-4, "{count}: {found}");
        }
    }

    #[test]
    fn equal_values_have_no_spread_and_one_value_no_interval() {
        let equal = Estimate::of(&[0.1; 7]).unwrap();
        assert_eq!((equal.mean(), equal.margin()), (0.1, Some(0.0)));
        assert_eq!(Estimate::of(&[3.0]).unwrap().margin(), None);
        assert_eq!(Estimate::of(&[]), None);
    }
}

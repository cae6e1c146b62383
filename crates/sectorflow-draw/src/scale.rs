use crate::Error;

/// A range of values to be spread along an axis or a colour bar.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    low: f64,
    high: f64,
}

impl Scale {
    /// The least range that holds the values. It is never empty.
    pub(crate) fn new(low: f64, high: f64) -> Self {
        let least_span = low.abs().max(1.0) * 1e-9;
        let high = if high - low > least_span {
            high
        } else {
            low + low.abs().max(1.0)
        };
        Self { low, high }
    }

    /// The least range that holds the values, which `name` names in an error.
    pub(crate) fn over(name: &str, values: impl IntoIterator<Item = f64>) -> Result<Self, Error> {
        let mut range = None;
        for value in values {
            // The limit leaves room to take differences.
            if !(-1e300..=1e300).contains(&value) {
                return Err(Error::Value {
                    name: name.to_owned(),
                    value,
                });
            }
            let (low, high) = range.unwrap_or((value, value));
            range = Some((low.min(value), high.max(value)));
        }
        let (low, high) = range.unwrap_or_default();
        Ok(Self::new(low, high))
    }

    /// Where a value lies, from 0 at the low end to 1 at the high.
    pub(crate) fn share(self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// At most `most` + 1 round values in the range, at least `finest` apart.
    pub(crate) fn marks(self, most: u32, finest: f64) -> impl Iterator<Item = f64> {
        let rough = (self.high - self.low) / f64::from(most.max(1));
        let step = round_up(rough.max(finest));
        let (first, last) = (
            (self.low / step).ceil() as i64,
            (self.high / step + 1e-9).floor() as i64,
        );
        (first..=last).map(move |count| count as f64 * step)
    }
}

/// The least of 1, 2 and 5 times a power of ten that is not below a value.
pub(crate) fn round_up(value: f64) -> f64 {
    let power = libm::exp10(libm::log10(value).floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    steps.find(|&step| step >= value).unwrap_or(10.0 * power)
}

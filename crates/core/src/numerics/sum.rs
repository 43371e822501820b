//! A sum by Kahan's rule, which days of equal terms do not round away.

#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    pub total: f64,
    remainder: f64,
}

impl Sum {
    pub fn add(&mut self, term: f64) {
        let (before, added) = (self.total, term + self.remainder);
        self.total += added;
        self.remainder = added - (self.total - before);
    }
}

//! Many runs on threads of their own, with their results in order.

use crate::fault::{Failure, Fault, Result};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Works on `threads` threads, or with 0 on one for each core, and hands the results to `take` in
/// the order of `items`, each as soon as those before it are there. `take` answers whether to go on.
pub fn in_order<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(R) -> bool,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| Fault::from(Failure::NoThreads { error: error.to_string() }))?;
    let ((sender, results), next) = (crossbeam_channel::unbounded(), AtomicUsize::new(0));
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
                .take_while(|&index| index < items.len());
            indices.for_each(|index| {
                _ = sender.send((index, std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| work(&items[index])))))
            });
        });
        let mut early = BTreeMap::new();
        for wanted in 0..items.len() {
            while !early.contains_key(&wanted) {
                early.extend(results.recv().ok());
            }
            let result =
                early.remove(&wanted).map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            if !result.is_some_and(&mut take) {
                next.store(items.len(), Ordering::Relaxed);
                break;
            }
        }
    });
    Ok(())
}

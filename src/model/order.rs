//! Stable sorting for lists whose speed does not matter.
//!
//! The standard sort is compiled afresh for every type and key, which adds about 2 kB to the page's download
//! each time. This sorts positions through one shared copy. Code that sorts whole stacks or bills uses the standard one.

use std::cmp::Ordering;

pub trait Order<T> {
    fn order(&mut self)
    where
        T: Ord;

    /// Each key is worked out once.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order(&mut self)
    where
        T: Ord,
    {
        let positions = sorted_positions(self.len(), &|a, b| self[a].cmp(&self[b]));
        rearrange(positions, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        if self.len() > 1 {
            let keys: Vec<K> = self.iter().map(key).collect();
            let positions = sorted_positions(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
            rearrange(positions, &mut |a, b| self.swap(a, b));
        }
    }
}

#[inline(never)]
fn sorted_positions(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..length).collect();
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Brings the item at `sources[i]` to position `i`, by following each cycle of the permutation.
#[inline(never)]
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn it_agrees_with_the_standard_sort(items: Vec<(u8, u8)>) {
            let (mut ours, mut standard) = (items.clone(), items);
            ours.order_by_key(|item| item.0 % 5);
            standard.sort_by_key(|item| item.0 % 5);
            assert_eq!(ours, standard);
            ours.order();
            assert!(ours.is_sorted());
        }
    }
}

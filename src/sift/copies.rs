//! Finds the pictures of one message that have the same bytes.

use std::collections::HashMap;

use super::evidence::Evidence;
use crate::{
    error::Result,
    limits::{Budget, Work},
    mime::tail,
};

/// So many bytes at the end of a picture's source tell nearly any two pictures apart, with nothing decoded.
const ENDING: usize = 32;

/// Sets [`Evidence::copy_group`]. Files that are only attached are not compared with each other.
pub fn mark(files: &mut [&mut Evidence<'_>], budget: &Budget) -> Result<()> {
    let pictures = || files.iter().enumerate().filter(|(_, file)| file.picture.is_some());
    if pictures().nth(1).is_none() || pictures().all(|(_, file)| file.places().is_empty()) {
        return Ok(());
    }
    let mut look_alikes: Vec<_> = pictures().map(|(place, file)| (ending_of(file), place)).collect();
    look_alikes.sort_unstable();
    for group in look_alikes.chunk_by(|left, right| left.0 == right.0).filter(|group| group.len() > 1) {
        if group.iter().all(|&(_, place)| files[place].places().is_empty()) {
            continue;
        }
        let places: Vec<_> = group.iter().map(|&(_, place)| place).collect();
        for copies in by_content(files, places, budget)?.into_iter().filter(|copies| copies.len() > 1) {
            let first = (files[copies[0]].leaf.message, files[copies[0]].leaf.part);
            copies.into_iter().for_each(|place| files[place].copy_group = Some(first));
        }
    }
    Ok(())
}

/// `places` in groups whose files have the same bytes.
fn by_content(files: &[&mut Evidence<'_>], places: Vec<usize>, budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let source = |place: usize| (files[place].part.encoding, files[place].part.body);
    budget.spend(Work::Scan, places.iter().map(|&place| source(place).1.len()).sum())?;
    if places.windows(2).all(|pair| source(pair[0]) == source(pair[1])) {
        return Ok(vec![places]);
    }
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for place in places {
        budget.spend(Work::Decode, files[place].part.body.len())?;
        groups.entry(files[place].part.content(budget)?).or_default().push(place);
    }
    Ok(groups.into_values().collect())
}

/// Without line ends and padding, in which copies may differ.
fn ending_of(file: &Evidence<'_>) -> [u8; ENDING] {
    let symbols = tail(file.part.body, 4 * ENDING).iter().rev().filter(|&&byte| byte > b' ' && byte != b'=');
    let mut ending = [0; ENDING];
    ending.iter_mut().zip(symbols).for_each(|(slot, &byte)| *slot = byte);
    ending
}

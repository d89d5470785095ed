//! Finds the pictures of one message that have the same bytes.

use std::collections::HashMap;

use super::evidence::Evidence;
use crate::{
    error::Result,
    limits::{Budget, Work},
    mime::tail,
};

/// This many bytes at the end of a picture's source tell nearly any two pictures apart, with nothing decoded.
const ENDING: usize = 32;

/// Sets [`Evidence::copy_group`]. Files that are only attached are not compared with each other.
pub fn mark(files: &mut [&mut Evidence<'_>], budget: &Budget) -> Result<()> {
    let pictures = || files.iter().enumerate().filter(|(_, file)| file.picture.is_some());
    if pictures().nth(1).is_none() || pictures().all(|(_, file)| file.usages().is_empty()) {
        return Ok(());
    }
    let mut look_alikes: Vec<_> = pictures().map(|(index, file)| (ending_of(file), index)).collect();
    look_alikes.sort_unstable();
    for group in look_alikes.chunk_by(|left, right| left.0 == right.0).filter(|group| group.len() > 1) {
        if group.iter().all(|&(_, index)| files[index].usages().is_empty()) {
            continue;
        }
        let indexes: Vec<_> = group.iter().map(|&(_, index)| index).collect();
        for copies in by_content(files, indexes, budget)?.into_iter().filter(|copies| copies.len() > 1) {
            let first = (files[copies[0]].leaf.message, files[copies[0]].leaf.part);
            copies.into_iter().for_each(|index| files[index].copy_group = Some(first));
        }
    }
    Ok(())
}

/// `indexes` in groups whose files have the same bytes.
fn by_content(files: &[&mut Evidence<'_>], indexes: Vec<usize>, budget: &Budget) -> Result<Vec<Vec<usize>>> {
    let source = |index: usize| (files[index].part.encoding, files[index].part.body);
    budget.spend(Work::Scan, indexes.iter().map(|&index| source(index).1.len()).sum())?;
    if indexes.windows(2).all(|pair| source(pair[0]) == source(pair[1])) {
        return Ok(vec![indexes]);
    }
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for index in indexes {
        budget.spend(Work::Decode, files[index].part.body.len())?;
        groups.entry(files[index].part.content(budget)?).or_default().push(index);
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

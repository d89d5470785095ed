//! Drops what a message holds twice. `verdicts` has one for each of `files`, and those of the repeats are changed.

use std::collections::{HashMap, HashSet};

use super::{
    evidence::Evidence,
    picture_names,
    verdict::{RuleId, Verdict},
};
use crate::{
    error::Result,
    limits::{Budget, Work},
};

/// Of identical pictures one comes back, if any is kept. Files that the sender attached all stay.
pub fn drop_copies_of_pictures(files: &[Evidence<'_>], verdicts: &mut [Verdict]) {
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, group) in files.iter().enumerate().filter_map(|(index, file)| Some((index, file.copy_group?))) {
        groups.entry(group).or_default().push(index);
    }
    for group in groups.into_values() {
        let (shown, unshown): (Vec<usize>, Vec<usize>) =
            group.iter().partition(|&&index| !files[index].usages().is_empty());
        let (attached, strays): (Vec<_>, Vec<_>) =
            unshown.into_iter().partition(|&index| is_senders_own(&files[index]));
        if shown.is_empty() {
            continue;
        }
        let original = attached.iter().chain(&shown).copied().find(|&index| verdicts[index].kept);
        // Where the body has it as decoration, it keeps the rule that says so.
        for index in shown.into_iter().filter(|_| original.is_some()).chain(strays) {
            if Some(index) != original {
                verdicts[index] =
                    Verdict::drop(RuleId::DuplicateImage, "an identical copy of another picture of the message");
            }
        }
    }
}

/// For each file, whether only the quoted history shows it. One copy in the new text, or attached, clears all of them.
pub fn find_quoted(files: &[Evidence<'_>]) -> Vec<bool> {
    let is_quoted =
        |file: &Evidence<'_>| !file.usages().is_empty() && file.usages().iter().all(|usage| usage.is_quoted);
    let is_new = |file: &&Evidence<'_>| if file.usages().is_empty() { is_senders_own(file) } else { !is_quoted(file) };
    let new_groups: HashSet<_> = files.iter().filter(is_new).filter_map(|file| file.copy_group).collect();
    files
        .iter()
        .map(|file| file.copy_group.map_or_else(|| is_quoted(file), |group| !new_groups.contains(&group)))
        .collect()
}

/// Outlook attaches copies of what the body shows, under names of its own making.
fn is_senders_own(file: &Evidence<'_>) -> bool {
    let name = file.leaf.name.as_deref().unwrap_or_default();
    (file.is_marked_attachment() || !file.has_address())
        && !picture_names::is_from_outlook_signature(name)
        && !picture_names::is_numbered(name)
}

/// An invitation often comes twice: as a rendering of the body, and as `invite.ics`.
pub fn drop_nameless_invitations(files: &[Evidence<'_>], verdicts: &mut [Verdict], budget: &Budget) -> Result<()> {
    let invitations = files.iter().zip(verdicts).filter(|(file, verdict)| verdict.kept && file.is_invitation);
    let (named, nameless): (Vec<_>, Vec<_>) = invitations.partition(|(file, _)| file.leaf.name.is_some());
    if named.is_empty() || nameless.is_empty() {
        return Ok(());
    }
    let content = |file: &Evidence<'_>| {
        budget.spend(Work::Decode, file.part.body.len())?;
        file.part.content(budget).map(|content| content.into_owned())
    };
    let named = named.iter().map(|(file, _)| content(file)).collect::<Result<HashSet<_>>>()?;
    for (file, verdict) in nameless {
        if named.contains(&content(file)?) {
            *verdict = Verdict::drop(RuleId::DuplicateInvite, "the same invitation is attached under a name");
        }
    }
    Ok(())
}

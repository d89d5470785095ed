//! Gathers the evidence about every file of a mail, one message at a time.

use std::collections::HashMap;

use super::{additions, copies, evidence::Evidence, shared_html::SharedHtml, uses};
use crate::{
    error::Result,
    limits::{Budget, Work},
    mail::{Leaf, Mail},
};

/// The evidence for each file of `mail`, in order. HTML other than `shared_html` is decoded only if a file needs it.
pub fn gather<'m>(mail: &'m Mail<'m>, shared_html: &SharedHtml<'_>) -> Result<Vec<Evidence<'m>>> {
    let mut files = mail.files().map(|leaf| Evidence::of(mail, leaf)).collect::<Result<Vec<_>>>()?;
    if files.is_empty() {
        return Ok(files);
    }
    let mut by_message: Vec<(Vec<&mut Evidence<'m>>, Vec<&Leaf>)> = Vec::new();
    by_message.resize_with(mail.messages.len(), Default::default);
    mail.bodies().for_each(|leaf| by_message[leaf.message].1.push(leaf));
    files.iter_mut().for_each(|file| by_message[file.leaf.message].0.push(file));
    for (mut files, bodies) in by_message.into_iter().filter(|(files, _)| !files.is_empty()) {
        mark_borrowed_cids(&mut files, mail.budget())?;
        uses::find(mail, &mut files, &bodies, shared_html)?;
        copies::mark(&mut files, mail.budget())?;
        additions::mark(mail, &mut files, &bodies)?;
        if files.iter().any(|file| !file.usages().is_empty()) && files[0].message.is_bulk() {
            files.iter_mut().for_each(|file| file.is_in_bulk_mail = true);
        }
    }
    Ok(files)
}

/// Of several parts with one Content-ID, the body shows the first, and one that is not attached before one that is.
fn mark_borrowed_cids(files: &mut [&mut Evidence<'_>], budget: &Budget) -> Result<()> {
    let mut owners = HashMap::new();
    for is_attachment in [false, true] {
        for file in files.iter_mut().filter(|file| file.is_marked_attachment() == is_attachment) {
            let (Some(cid), body) = (file.part.cid(), file.part.body) else { continue };
            let owner: &[u8] = owners.entry(cid).or_insert(body);
            if !std::ptr::eq(owner, body) {
                budget.spend(Work::Scan, body.len())?;
                file.has_borrowed_cid = owner != body;
            }
        }
    }
    Ok(())
}

//! Headers for what only the properties of an automatic item say, as one that never left Exchange has no others.

use super::{ansi::Ansi, headers, item::MapiItem, tag};
use crate::compose::{field, header::Header};

/// The message class, of an item that a machine made.
pub const CLASS_HEADER: &str = "X-Outlook-Message-Class";
/// One for each recipient of a delivery report: the address, a space, and what the server said.
pub const REPORTED_HEADER: &str = "X-Outlook-Reported-Recipient";

/// Each includes its subclasses. Those of Microsoft Mail are how TNEF names two reports.
const AUTOMATIC_CLASSES: [&str; 7] = [
    "REPORT.",
    "IPM.Note.Rules.",
    "IPM.Note.StorageQuotaWarning",
    "IPM.Recall.Report",
    "IPM.Schedule.Meeting.Notification",
    "IPM.Microsoft Mail.Non-Delivery",
    "IPM.Microsoft Mail.Read Receipt",
];

/// Adds to the `headers` of `item`.
pub fn add_headers(item: &MapiItem, ansi: Ansi, headers: &mut Vec<Header>) {
    let class = item.properties.line(tag::MESSAGE_CLASS, None);
    let Some(class) = class.filter(|_| AUTOMATIC_CLASSES.iter().any(|it| item.is_of_class(it))) else { return };
    headers.push(field::text(CLASS_HEADER, &class));
    if !headers.iter().any(|header| header.is("In-Reply-To")) {
        let id = item.properties.line(tag::ORIGINAL_MESSAGE_ID, ansi);
        headers.extend(id.and_then(|id| headers::id_header("In-Reply-To", &id)));
    }
    // The recipient table of a delivery report lists those that it is about.
    if [".NDR", ".DR"].iter().any(|ending| class.to_ascii_uppercase().ends_with(ending)) {
        headers.extend(item.recipients.iter().filter_map(|row| {
            let address = headers::smtp(row, [tag::SMTP_ADDRESS, tag::ADDRESS], ansi)?;
            let answer = row.line(tag::SUPPLEMENTARY_INFO, ansi).unwrap_or_default();
            Some(field::text(REPORTED_HEADER, format!("{address} {answer}").trim_end()))
        }));
    }
}

//! Weighs the marks, the machine-readable part and the text of a message, in that order.

use std::collections::HashSet;

use super::{
    marks::{KindWithReason, Marks, by_class},
    prose, returned, scan,
    sender::SenderRole,
    status::StatusFields,
    verdict::{Automatic, AutomaticKind::*, ReportedRecipient},
    words::{self, has_any},
};
use crate::{
    error::Result,
    formats::mapi::{CLASS_HEADER, REPORTED_HEADER},
    limits::Work,
    mail::{
        envelope::{Envelope, Summary},
        model::{Mail, Role},
    },
    mime::charset,
};

impl Mail<'_> {
    /// `None` for a person's message. `text` is its whole body.
    pub fn automatic(&self, envelope: &Envelope<'_>, summary: &Summary, text: &str) -> Result<Option<Automatic>> {
        let mut marks = Marks::of(envelope, summary);
        // A winmail.dat has the class of the message around it.
        let wrapped = (1..self.messages.len()).filter(|&index| self.is_own_message(index));
        let mut classes = wrapped.filter_map(|index| self.messages[index].tree.root().header(CLASS_HEADER));
        marks.class = marks.class.or_else(|| by_class(&classes.next()?));

        let finding = marks.finding();
        let is_postmaster = marks.sender == SenderRole::Postmaster;
        let may_be_report = finding.is_some() || is_postmaster || marks.is_report(self.tree());
        if (may_be_report || has_complaint_subject(&marks))
            && let Some(report) = self.read_report(&marks, envelope, text)?
        {
            self.budget().add_header_values(report.recipients.len())?;
            return Ok(Some(report));
        }
        let finding =
            finding.or_else(|| is_absence_note(&marks, text).then_some((AutoReply, "it reads as an absence note")));
        Ok(finding.map(|(kind, reason)| Automatic {
            kind,
            reason,
            recipients: Vec::new(),
            original_message_id: envelope.ids("in-reply-to").next().filter(|_| kind == AutoReply),
        }))
    }

    fn read_report(&self, marks: &Marks, envelope: &Envelope<'_>, body: &str) -> Result<Option<Automatic>> {
        let (tree, budget) = (self.tree(), self.budget());
        let status_part = marks.status_part(tree);
        let is_known = marks.is_report(tree) || marks.class.is_some_and(|(kind, _)| kind != AutoReply);
        // Most machines that come this far send newsletters, and their text is long.
        let is_worth_reading = is_known
            || has_complaint_subject(marks)
            || (marks.responder().or(marks.class).is_none() && tells_of_trouble(marks, &scan::opening(body)));
        if !is_worth_reading {
            return Ok(None);
        }
        let text = self.report_text(body)?;
        let (notice, copy_in_text) = returned::split_text(&text);
        let copy_in_part = returned::in_part(tree, budget)?;
        let copy = returned::envelope(copy_in_part.as_deref().unwrap_or(copy_in_text));
        let fields = match status_part {
            Some(part) => {
                budget.spend(Work::Headers, part.body.len())?;
                StatusFields::parse(&charset::decode(None, part.content(budget)?))
            }
            None => StatusFields::parse(notice),
        };
        let report = ReportParts { marks, envelope, fields, notice, copy };
        let report_type = marks.report(tree).map(|part| part.type_param("report-type").unwrap_or_default());
        let label = status_part.map(|part| part.media_type.clone()).or(report_type).map(|it| it.to_ascii_lowercase());
        Ok(report.finding(label.as_deref()).map(|finding| report.into_automatic(finding)))
    }

    /// The body, then text that was attached or that a broken multipart left unsplit.
    fn report_text(&self, body: &str) -> Result<String> {
        let mut text = body.to_owned();
        for leaf in self.leaves.iter().filter(|leaf| leaf.message == 0) {
            let part = self.part_of(leaf);
            if leaf.role == Role::Unsplit || (leaf.role == Role::File && part.media_type.starts_with("text/plain")) {
                text.extend(["\n\n", &part.body_text(self.budget())?]);
            }
        }
        self.budget().spend(Work::Headers, text.len())?;
        Ok(text)
    }
}

/// For a message whose headers prove nothing alone.
fn is_absence_note(marks: &Marks, text: &str) -> bool {
    /// A note says it at once, and a person in passing.
    const FIRST_SENTENCE: usize = 80;
    let is_bulk_reply = marks.has_low_precedence && marks.is_reply;
    if !is_bulk_reply && !marks.has_absence_subject() {
        return false;
    }
    let opening = scan::opening(text);
    let start = &opening[..opening.floor_char_boundary(FIRST_SENTENCE)];
    let is_away = has_any(start, words::ABSENCE_PHRASES);
    let is_canned = marks.has_absence_subject() && has_any(&opening, words::CANNED_PHRASES);
    let is_canned_reply = is_canned && marks.is_reply && !marks.is_conversation();
    // Outlook's template, which a rule sends with no `In-Reply-To`. It greets nobody.
    let is_template = marks.subject.starts_with("out of office") && start.starts_with("thank you for your");
    (is_canned_reply || (is_away && (is_bulk_reply || is_template))) && !scan::asks_question(&opening)
}

/// Outlook.com's feedback loop sends the message back under this subject, with no report.
fn has_complaint_subject(marks: &Marks) -> bool {
    marks.subject.starts_with("complaint about message from ")
}

fn tells_of_trouble(marks: &Marks, opening: &str) -> bool {
    has_trouble_subject(marks) || has_any(opening, words::FAILURE_PHRASES)
}

fn has_trouble_subject(marks: &Marks) -> bool {
    !marks.has_prefix()
        && !marks.has_absence_subject()
        && [words::FAILURE_SUBJECTS, words::DELAY_SUBJECTS].iter().any(|it| has_any(marks.own_subject(), it))
}

/// What follows a label such as `Undeliverable:` is the subject of the returned message, and says nothing about it.
fn has_delay_subject(marks: &Marks) -> bool {
    let is_failure = |label: &&str| has_any(label, words::FAILURE_SUBJECTS) && !has_any(label, words::NEUTRAL_SUBJECTS);
    has_any(marks.label().filter(is_failure).unwrap_or(&marks.subject), words::DELAY_SUBJECTS)
}

/// The pieces of what may be a report.
struct ReportParts<'r> {
    marks: &'r Marks,
    envelope: &'r Envelope<'r>,
    fields: StatusFields,
    /// The server's own words.
    notice: &'r str,
    /// The headers of the returned message, if any.
    copy: Envelope<'r>,
}

impl ReportParts<'_> {
    /// `label` is the type of the machine-readable part, or else the `report-type`.
    fn finding(&self, label: Option<&str>) -> Option<KindWithReason> {
        let is = |ending: &str| label.is_some_and(|label| label.ends_with(ending));
        let is_from_server = matches!(self.marks.sender, SenderRole::Daemon | SenderRole::Postmaster);
        if is("feedback-report") {
            return Some(match self.fields.feedback_type.as_deref() {
                Some("auth-failure" | "not-spam") => (Notification, "it is a feedback report, but not of abuse"),
                _ => (Complaint, "it is an abuse report"),
            });
        }
        if is("disposition-notification") {
            // RFC 5429: this is how a Sieve filter refuses a message.
            let is_refusal =
                is_from_server && self.fields.disposition.as_ref().is_some_and(|it| it.contains("deleted"));
            return Some(if is_refusal {
                (Bounce, "a filter refused the message")
            } else {
                (Receipt, "it is a read receipt")
            });
        }
        if has_complaint_subject(self.marks) && self.copy.first("x-hmxmroriginalrecipient").is_some() {
            return Some((Complaint, "it is an abuse report"));
        }
        if label.is_none() && self.is_from_postmaster_in_person() {
            return None;
        }
        let is_certain = is("delivery-status") || self.marks.sender == SenderRole::Daemon;
        if let Some(kind) = self.fields.outcome().filter(|_| is_certain || has_trouble_subject(self.marks)) {
            return Some((kind, "it is a delivery status notification"));
        }
        self.marks.class.or_else(|| self.finding_in_prose(is_certain)).or_else(|| {
            label.map(|_| (if is("delivery-status") { Bounce } else { Notification }, "it is a multipart/report"))
        })
    }

    fn has_copy(&self) -> bool {
        ["message-id", "received", "from"].iter().any(|name| self.copy.first(name).is_some())
    }

    fn is_from_postmaster_in_person(&self) -> bool {
        let marks = self.marks;
        let reads_as_letter = || {
            let opening = scan::opening(self.notice);
            has_any(&opening, words::PERSONAL_PHRASES)
                || (!self.has_copy() && (marks.has_personal_name || scan::asks_question(&opening)))
        };
        marks.sender == SenderRole::Postmaster && !marks.is_bulk() && (marks.is_from_client || reads_as_letter())
    }

    /// `is_certain`: a mail server is known to have sent it.
    fn finding_in_prose(&self, is_certain: bool) -> Option<KindWithReason> {
        let (marks, opening) = (self.marks, scan::opening(self.notice));
        let says = |phrases| has_any(&opening, phrases);
        let status = self.notice.lines().find_map(scan::failure_status);
        let has_code = status.is_some();
        let has_copy = self.has_copy();
        let names_recipient = || !prose::failed_addresses(self.notice, &self.parties()).is_empty();
        let is_about_mail = if marks.responder().is_some() || marks.has_absence_subject() {
            false
        } else if is_certain {
            tells_of_trouble(marks, &opening) || has_code || has_copy || names_recipient()
        } else if marks.has_null_path || (marks.sender == SenderRole::Postmaster && !marks.is_conversation()) {
            // A postmaster may write about a bounce in person, and an absence note may name a colleague.
            (has_trouble_subject(marks) && (has_copy || has_code || names_recipient()))
                || (has_copy && says(words::FAILURE_PHRASES) && (marks.has_null_path || !marks.has_prefix()))
                || (says(words::FAILURE_PHRASES)
                    && (if marks.has_null_path { !marks.is_auto_replied } else { has_code && !marks.has_prefix() })
                    && names_recipient())
        } else {
            // A shop also writes of a failed delivery, and a tracker passes on what people write about one.
            marks.is_bulk() && has_trouble_subject(marks) && (has_copy || has_code) && names_recipient()
        };
        // A bounce may quote a subject or a server that speaks of a delay.
        let is_final = says(words::FINAL_PHRASES) || status.is_some_and(|status| status.starts_with('5'));
        let is_delay = (has_delay_subject(marks) || says(words::DELAY_PHRASES)) && !is_final;
        is_about_mail.then(|| {
            if is_delay {
                (Delay, "a mail server writes that it is still trying")
            } else if says(words::SUCCESS_PHRASES) && !says(words::FAILURE_PHRASES) && !has_code {
                (Receipt, "a mail server writes that it delivered a message")
            } else {
                (Bounce, "a mail server writes that it could not deliver a message")
            }
        })
    }

    /// The report's own sender and recipients, in lower case.
    fn parties(&self) -> HashSet<String> {
        let people = self.envelope.people("from").chain(self.envelope.people("to")).chain(self.copy.people("from"));
        people.filter_map(|person| Some(person.address?.to_lowercase())).collect()
    }

    fn into_automatic(self, (kind, reason): KindWithReason) -> Automatic {
        let mut recipients = if kind == Notification { Vec::new() } else { self.fields.recipients() };
        if recipients.is_empty() && kind != Notification {
            recipients = self.recipients_in_headers();
        }
        if matches!(kind, Bounce | Delay) {
            if recipients.is_empty() {
                recipients = self.recipients_in_prose();
            }
            prose::explain(&mut recipients, self.notice);
        }
        let original_message_id = (self.fields.original_message_id)
            .or_else(|| self.copy.ids("message-id").next())
            .or_else(|| returned::id_in_notice(self.notice))
            .or_else(|| self.envelope.ids("in-reply-to").next());
        Automatic { kind, reason, recipients, original_message_id }
    }

    fn recipients_in_headers(&self) -> Vec<ReportedRecipient> {
        let from_outlook = self.envelope.all(REPORTED_HEADER).filter_map(|field| {
            let value = field.readable();
            let (address, answer) = value.split_once(' ').unwrap_or((&value, ""));
            let status = scan::status_codes(answer).next().map(str::to_owned);
            Some(ReportedRecipient { status, diagnostic: scan::one_line([answer]), ..ReportedRecipient::at(address) })
                .filter(|_| address.contains('@'))
        });
        let listed = self.envelope.people("x-failed-recipients").chain(self.copy.people("x-hmxmroriginalrecipient"));
        let listed = listed.filter_map(|person| Some(ReportedRecipient::at(&person.address?)));
        let mut seen = HashSet::new();
        from_outlook.chain(listed).filter(|it| seen.insert(it.address.to_lowercase())).collect()
    }

    /// Where the text names nobody, a returned message with one recipient does.
    fn recipients_in_prose(&self) -> Vec<ReportedRecipient> {
        let named = prose::failed_addresses(self.notice, &self.parties());
        let addressed: Vec<_> =
            self.copy.people("to").chain(self.copy.people("cc")).filter_map(|it| it.address).collect();
        match (&named[..], &addressed[..]) {
            ([], [only]) => vec![ReportedRecipient::at(only)],
            _ => named.into_iter().map(ReportedRecipient::at).collect(),
        }
    }
}

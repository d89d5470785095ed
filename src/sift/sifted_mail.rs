//! [`sift`]: the whole of a message in one result, with a verdict on each file.

use std::cell::LazyCell;

use super::{
    file_rules::AttachedMessages,
    judge::{Judge, JudgedLeaf},
    senders::Senders,
    shared_html::SharedHtml,
    verdict::{RuleId, Verdict},
};
use crate::{
    error::{Error, ErrorCode, PARSE_FAILED, Result},
    formats::input,
    html::{
        references::{Purpose, has_scheme},
        resolve::{FileAddress, Resolver},
        text::unescape,
    },
    limits::Limits,
    mail::{self, Automatic, Envelope, File, HeaderBlock, Mail, Summary, WholeBody, Workspace},
    mime::{address::Mailbox, base64, content::Content, head},
    segments::{self, Conversation, Latest},
    warning::Warning,
};

#[derive(Debug, Clone, Copy, Default)]
pub struct SiftOptions {
    pub attached_messages: AttachedMessages,
    /// Also give the files in an attached zip, tar or gzip.
    pub open_archives: bool,
    /// Also cut the body into the new text, the signature and the history.
    pub latest: bool,
    pub limits: Limits,
}

/// It borrows nothing, but the contents of its files may be ranges of the input.
#[derive(Debug)]
pub struct SiftedMail {
    /// The sender, subject, date and id.
    pub summary: Summary,
    pub to: Vec<Mailbox>,
    pub cc: Vec<Mailbox>,
    pub bcc: Vec<Mailbox>,
    pub reply_to: Vec<Mailbox>,
    pub in_reply_to: Option<String>,
    pub references: Vec<String>,
    pub headers: HeaderBlock,
    pub body: WholeBody,
    /// Present with the option of that name.
    pub latest: Option<Latest>,
    /// Present if a machine sent it.
    pub automatic: Option<Automatic>,
    /// The files that the sender meant to send.
    pub attachments: Vec<SiftedFile>,
    /// What the rules left out. Wrappers that were opened are in neither list.
    pub dropped: Vec<SiftedFile>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug)]
pub struct SiftedFile {
    pub file: File,
    pub content: Content,
    pub verdict: Verdict,
    /// Its Content-Location.
    pub location: Option<String>,
    /// The other URLs by which the HTML refers to it.
    pub aliases: Vec<String>,
    /// As declared for a text file.
    pub charset: Option<String>,
    /// As declared for an invitation.
    pub method: Option<String>,
    /// The HTML of the message shows it.
    pub is_shown: bool,
    /// The width and height of a picture.
    pub pixels: Option<(u64, u64)>,
}

/// Reads one message: its sender, thread, body and files.
pub fn sift(input: &[u8], options: &SiftOptions) -> Result<SiftedMail> {
    let judge =
        Judge { attached_messages: options.attached_messages, opens_archives: options.open_archives, explains: true };
    let workspace = Workspace::new(input, options.limits);
    let mail = mail::read(&workspace, judge.reading()).map_err(|error| with_cause(error, input))?;
    let body = mail.whole_body()?;
    if options.latest {
        segments::spend_on_latest(&body, mail.budget())?;
    }
    let shared_html = SharedHtml::of(&body);
    let judged = judge.judge_files(&mail, &shared_html, |_, verdict| Ok(verdict))?;

    let (mut attachments, mut dropped, mut senders) = (Vec::new(), Vec::new(), Senders::of(&mail));
    for leaf in judged.into_iter().filter(|leaf| leaf.verdict.rule != RuleId::OpenedWrapper) {
        let list = if leaf.verdict.kept { &mut attachments } else { &mut dropped };
        list.push(sifted_file(&mail, leaf, &mut senders)?);
    }

    let envelope = mail.envelope();
    let [to, cc, bcc, reply_to] = ["to", "cc", "bcc", "reply-to"].map(|name| envelope.people(name).collect::<Vec<_>>());
    let references: Vec<_> = envelope.ids("references").collect();
    let addresses = to.len() + cc.len() + bcc.len() + reply_to.len();
    mail.budget().add_header_values(envelope.fields.len() + addresses + references.len())?;
    let (summary, in_reply_to) = (envelope.summary(), envelope.ids("in-reply-to").next());
    let latest = options.latest.then(|| latest_of(&body, shared_html, &envelope, &attachments));
    let automatic = mail.automatic(&envelope, &summary, body.text.as_deref().unwrap_or_default())?;
    let charset_warnings = mail.charset_warnings(&body)?;
    let (headers, warnings) = (HeaderBlock::of(mail.tree().root()), [mail.warnings, charset_warnings].concat());
    Ok(SiftedMail {
        summary,
        to,
        cc,
        bcc,
        reply_to,
        in_reply_to,
        references,
        headers,
        body,
        latest,
        automatic,
        attachments,
        dropped,
        warnings,
    })
}

fn latest_of<'b>(
    body: &'b WholeBody,
    shared_html: SharedHtml<'b>,
    envelope: &Envelope<'_>,
    attachments: &[SiftedFile],
) -> Latest {
    let shown = || attachments.iter().filter(|it| it.is_shown);
    let addresses = shown().map(|it| FileAddress {
        cid: it.file.cid.as_deref(),
        location: it.location.as_deref(),
        aliases: &it.aliases,
        content_key: None,
    });
    let addresses: Vec<_> = addresses.collect();
    let resolver = LazyCell::new(|| Resolver::of_files(&addresses));
    // To tell one `data:` URL from another would take decoding each, so all stay if one is meant.
    let has_embedded = shown().any(|it| it.file.cid.is_none() && it.location.is_none());
    let is_meant = |url: &str| {
        if has_scheme(url, "data:") { has_embedded } else { resolver.resolve(&unescape(url), "").is_some() }
    };
    let (reader, conversation) = shared_html.into_started().unzip();
    segments::latest(body, reader, &conversation.unwrap_or_else(|| Conversation::of(envelope)), &is_meant)
}

/// Gmail's API gives a message in base64url, and Amazon's in base64. Forgetting to decode it is a common slip.
fn with_cause(error: Error, input: &[u8]) -> Error {
    let standard = |byte: &u8| match byte {
        b'-' => b'+',
        b'_' => b'/',
        other => *other,
    };
    let start = || head(input, 32 << 10).iter().map(standard).collect::<Vec<_>>();
    if !matches!(error, Error::NotEmail) || !input::is_mail(&base64::decode(&start())) {
        return error;
    }
    let advice = "the input is a message in base64 or base64url. Decode it first, with Buffer.from(raw, 'base64url')";
    ErrorCode::NotEmail.error(format!("{PARSE_FAILED}: {advice}"))
}

fn sifted_file(
    mail: &Mail<'_>,
    JudgedLeaf { evidence, verdict, filename, is_quoted }: JudgedLeaf<'_>,
    senders: &mut Senders<'_>,
) -> Result<SiftedFile> {
    let (mut file, content) = File::of(mail, evidence.leaf, filename, evidence.content_type)?;
    senders.describe_origin(&mut file);
    let is_own = mail.is_own_message(evidence.leaf.message);
    let is_text = evidence.content_type.starts_with("text/")
        || ["xml", "json", "/ics"].iter().any(|ending| evidence.content_type.ends_with(ending));
    let parameter = |name| is_text.then(|| evidence.part.type_param(name)).flatten().filter(|value| !value.is_empty());
    Ok(SiftedFile {
        file: File { is_quoted, ..file },
        content,
        verdict,
        charset: parameter("charset"),
        method: parameter("method"),
        is_shown: is_own && evidence.uses.iter().any(|it| matches!(it.purpose, Purpose::Picture | Purpose::Background)),
        pixels: evidence.picture.and_then(|picture| picture.pixels).map(|size| (size.width as u64, size.height as u64)),
        location: evidence.location,
        aliases: if is_own { evidence.aliases } else { Vec::new() },
    })
}

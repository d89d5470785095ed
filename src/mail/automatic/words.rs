//! The words of mail servers and autoresponders, in lower case.

/// Local parts that only a mail server sends from, without `-`, `_` and `.`.
pub const DAEMON_NAMES: &[&str] =
    &["mailerdaemon", "maildaemon", "maildeliverysystem", "maildeliverysubsystem", "mdaemon"];

/// Local parts that a mail server sends from, and sometimes the person who runs it.
#[rustfmt::skip]
pub const POSTMASTER_NAMES: &[&str] = &[
    "postmaster", "mailer", "bounce", "bounces", "mailsystem", "systemadministrator", "mailadministrator", "mailserver",
    "maildelivery", "maildeliveryservice", "maildeliveryagent", "internetmaildelivery", "administradordelsistema",
    "administrateursystème",
];

/// Parts of the names under which a server sends as the postmaster.
#[rustfmt::skip]
pub const ROLE_WORDS: &[&str] = &[
    "master", "mail", "admin", "system", "sistema", "serv", "deliver", "daemon", "bounce", "microsoft", "exchange",
    "gateway", "notif", "filter", "security", "smtp", "админ", "管理",
];

/// What a postmaster writes in person, and no server.
#[rustfmt::skip]
pub const PERSONAL_PHRASES: &[&str] = &[
    "can you ", "could you ", "would you ", " our users", " our mail to", "one of our ", "please unblock", "können sie bitte",
    "könnten sie", "pouvez-vous", "pourriez-vous",
];

/// How the `X-Mailer` starts of a program in which people write. Those that are also a server are left out.
#[rustfmt::skip]
pub const MAIL_CLIENTS: &[&str] = &[
    "apple mail", "iphone mail", "ipad mail", "microsoft outlook", "microsoft office outlook", "microsoft windows mail",
    "microsoft windows live mail", "mozilla", "thunderbird", "evolution", "claws mail", "sylpheed", "the bat", "mutt",
    "em client", "mailmate", "airmail", "foxmail", "becky", "qualcomm", "kmail",
];

/// How the `User-Agent` starts of a library that programs send with.
pub const MAIL_LIBRARIES: &[&str] = &["codeigniter", "php", "swiftmailer", "nodemailer", "python", "javamail"];

/// Labels of more than two letters under which a country's domains are registered.
#[rustfmt::skip]
pub const SECOND_LEVEL_SUFFIXES: &[&str] = &[
    "com", "net", "org", "edu", "gov", "gob", "govt", "gouv", "mil", "ltd", "plc", "sch", "nhs", "asn", "gen", "biz", "info",
];

/// What a gateway puts before a subject, with a colon.
#[rustfmt::skip]
pub const GATEWAY_LABELS: &[&str] = &[
    "external", "external email", "external sender", "ext", "extern", "externe", "externo", "spam", "possible spam",
    "suspected spam", "caution",
];

/// Parts of the local part of a mailbox that nobody reads, without `-`, `_` and `.`.
#[rustfmt::skip]
pub const NO_REPLY_NAMES: &[&str] = &[
    "noreply", "donotreply", "dontreply", "nepasrepondre", "noresponder", "naoresponda", "naoresponder",
    "nonrispondere", "nichtantworten", "keineantwort",
];

/// What an autoresponder puts before the subject that it answers: Outlook's in its languages, then those of others.
#[rustfmt::skip]
pub const AUTO_REPLY_LABELS: &[&str] = &[
    "automatic reply", "automatische antwort", "réponse automatique", "respuesta automática", "resposta automática",
    "risposta automatica", "automatisch antwoord", "automatiskt svar", "automatisk svar", "autosvar",
    "automaattinen vastaus", "odpowiedź automatyczna", "automatyczna odpowiedź", "automatická odpověď",
    "automatická odpoveď", "automatikus válasz", "răspuns automat", "automatski odgovor", "samodejni odgovor",
    "automaatvastus", "automātiskā atbilde", "automatinis atsakymas", "resposta automàtica", "otomatik yanıt",
    "αυτόματη απάντηση", "автоматический ответ", "автоответ", "автоматична відповідь", "автоматичен отговор",
    "תשובה אוטומטית", "מענה אוטומטי", "رد تلقائي", "自动答复", "自动回复", "自動回覆", "自動応答", "自動返信", "자동 회신",
    "자동 응답", "balasan otomatis", "trả lời tự động", "การตอบกลับอัตโนมัติ",
    "autoreply", "auto-reply", "auto reply", "autoresponse", "auto-response", "auto response", "automatic response",
    "automated reply", "automated response", "out of office autoreply", "out of office auto-reply",
    "out of office reply", "abwesenheitsnotiz", "réponse automatique d'absence du bureau", "risposta non al computer",
    "respuesta automática de fuera de la oficina", "niet aanwezig autoantwoord", "autosvar - ikke til stede",
];

/// Labels that an autoresponder uses, but a person might too. `Auto` is also a car.
#[rustfmt::skip]
pub const ABSENCE_LABELS: &[&str] = &[
    "auto", "out of office", "out of the office", "out-of-office", "ooo", "away", "away from my mail", "vacation",
    "on vacation", "on leave", "abwesend", "abwesenheit", "nicht im büro", "absence", "absent", "absente",
    "absence du bureau", "fuera de la oficina", "ausente", "fuori sede", "fuori ufficio", "afwezig", "niet aanwezig",
    "frånvaro", "fravær", "ikke til stede", "poissa", "nieobecność", "poza biurem", "mimo kancelář", "нет на месте",
    "вне офиса", "不在", "부재중",
];

/// In the subject that Notes writes, after the person's name.
#[rustfmt::skip]
pub const ABSENCE_STATEMENTS: &[&str] = &[
    " is out of the office", " is out of office", " ist außer haus", " ist abwesend", " est absent", " está ausente",
    " è assente", " is niet op kantoor", " is afwezig",
];

/// At the start of an absence note.
#[rustfmt::skip]
pub const ABSENCE_PHRASES: &[&str] = &[
    "out of the office", "out of office", "i am on vacation", "i'm on vacation", "i am on holiday", "i am on leave",
    "i am away", "i'm away", "i am currently away", "i will be away", "not be reading my", "nicht im büro",
    "bin im urlaub", "je suis absent", "fuera de la oficina", "fuori ufficio",
];

/// In the subject of a help desk's acknowledgement or of an absence note, once a header has shown a machine.
#[rustfmt::skip]
pub const ACKNOWLEDGEMENTS: &[&str] = &[
    "request received", "ticket received", "message received", "received your", "has been received", "thank you for contacting",
    "thanks for contacting", "out of office", "out of the office", "anfrage eingegangen", "anfrage erhalten",
    "eingangsbestätigung", "demande reçue", "accusé de réception", "solicitud recibida", "solicitação recebida",
    "richiesta ricevuta", "aanvraag ontvangen", "ontvangstbevestiging",
];

/// How a note that was written in advance speaks of the message that it answers.
#[rustfmt::skip]
pub const CANNED_PHRASES: &[&str] = &[
    "for your email", "for your e-mail", "for your mail", "for your message", "your message will", "your email will",
    "your e-mail will", "your mail will", "if your email is", "if your message is", "automatic reply",
    "automated reply", "automatic response", "automated response", "für ihre nachricht", "für ihre e-mail",
    "ihre e-mail wird", "ihre nachricht wird", "pour votre message", "pour votre e-mail", "pour votre courriel",
    "por su mensaje", "por su correo", "por tu mensaje", "per la sua email", "per il messaggio", "voor uw bericht",
    "voor uw e-mail", "voor je bericht", "pela sua mensagem", "för ditt mejl", "za wiadomość",
];

/// Short labels before the subject of a bounce, which are no `Re` or `Fwd`.
pub const SERVER_LABELS: &[&str] = &["error", "failed", "notice", "ndr", "dsn"];

/// In the subject of a bounce.
#[rustfmt::skip]
pub const FAILURE_SUBJECTS: &[&str] = &[
    "undeliver", "non-deliver", "nondeliver", "not delivered", "not be delivered", "delivery fail", "delivery has failed",
    "failed deliver", "failure deliver", "delivery status", "delivery notification", "delivery report", "delivery error",
    "delivery problem", "failure notice", "mail failure", "mail system error", "returned mail", "returned to sender",
    "error sending", "unable to deliver", "message rejected", "mail rejected", "unzustellbar", "nicht zugestellt",
    "non remis", "échec de la remise", "no se puede entregar", "no entregado", "non recapitabile", "mancato recapito",
    "não é possível entregar", "não entregue", "onbestelbaar", "olevererbart", "kan ikke leveres", "ei voi toimittaa",
    "nie można dostarczyć", "nedoručiteln", "kézbesíthetetlen", "teslim edilemez", "не доставлено",
    "не удается доставить", "配信不能", "送信エラー", "未送达", "未傳遞", "无法投递", "退信", "배달되지 않음",
    "stato del recapito", "état de remise", "estado de entrega", "übermittlungsstatus",
];

/// Those of them that a warning has too.
pub const NEUTRAL_SUBJECTS: &[&str] =
    &["delivery status", "delivery notification", "delivery report", "delivery problem"];

/// In a bounce's text.
#[rustfmt::skip]
pub const FAILURE_PHRASES: &[&str] = &[
    "not be delivered", "n't be delivered", "not delivered", "n't delivered", "undeliver", "unable to deliver",
    "able to deliver your", "delivery failed", "delivery has failed", "delivery failure", "delivery error",
    "failed permanently", "permanent error", "permanent fatal", "permanent failure", "did not reach", "could not be reached",
    "error delivering", "trouble delivering", "user unknown", "unknown user", "no such user", "invalid user",
    "mailbox is full", "mailbox full", "was rejected", "nicht zugestellt", "pas pu être remis", "pas pu être distribué",
    "pudo entregar", "impossibile recapitare", "niet worden bezorgd", "не доставлено", "не может быть доставлено",
    "送信できません", "配信できません", "送信に失敗", "无法发送", "无法投递",
];

/// In the subject of a warning that the server is still trying.
#[rustfmt::skip]
pub const DELAY_SUBJECTS: &[&str] = &[
    "(delay)", "delayed mail", "delivery delayed", "delayed delivery", "warning: message", "warning: could not send",
    "warning: delayed", "notification: delayed", "notification: warning", "zustellung verzögert", "remise retardée",
    "entrega retrasada", "message delayed", "mail delayed", "delivery warning", "delay notification", "delivery delay",
    "nachricht verzögert", "message retardé", "mensaje retrasado", "recapito ritardato", "bezorging vertraagd",
];

/// In its text.
#[rustfmt::skip]
pub const DELAY_PHRASES: &[&str] = &[
    "warning only", "warning message only", "only a warning", "not need to resend", "will be retried", "will retry",
    "will keep trying", "will continue to try", "will continue trying", "attempts will continue", "still being retried",
    "has been delayed", "is delayed", "not yet been delivered", "n't been delivered yet", "only a temporary failure",
    "will try again", "will be tried again", "will continue to be", "will be attempted", "still in the queue",
    "still trying", "not be delivered yet", "not yet be delivered", "noch nicht zugestellt", "pas encore été remis",
    "pas encore pu", "aún no se ha entregado",
];

/// These outrank a word of delay, which a bounce may quote from the server's last attempt.
#[rustfmt::skip]
pub const FINAL_PHRASES: &[&str] = &[
    "permanent error", "failed permanently", "permanent fatal", "given up", "not going to try again", "giving up",
    "retry timeout exceeded", "no further attempts",
];

#[rustfmt::skip]
pub const SUCCESS_PHRASES: &[&str] = &[
    "successfully delivered", "delivered successfully", "successfully relayed", "has been delivered", "was delivered",
];

/// In the line above the copy of a returned message.
#[rustfmt::skip]
pub const COPY_BANNERS: &[&str] = &[
    "original message", "original mail", "copy of", "message follows", "message header", "returned message",
    "header of", "headers follow", "unsent message", "undelivered message", "ursprüngliche nachricht",
    "originalnachricht", "message original", "message d'origine", "mensaje original", "mensagem original",
    "messaggio originale", "oorspronkelijk bericht",
];

/// The word before an address that did not fail: the sender's, an alias's, or one to ask for help.
#[rustfmt::skip]
pub const BEFORE_OTHER_ADDRESS: &[&str] = &[
    "from", "by", "sender", "contact", "id", "f", "von", "de", "postmaster",
];

/// Before a `von` or a `de`, these make it mean `from`.
pub const MESSAGE_NOUNS: &[&str] = &["nachricht", "mail", "gesendet", "message", "courriel", "mensaje", "mensagem"];

/// Words that may have a capital and stand before a status code, and are no program's name.
#[rustfmt::skip]
pub const BEFORE_STATUS: &[&str] = &[
    "status", "code", "error", "smtp", "dsn", "reason", "failed", "failure", "unknown", "full", "rejected", "denied",
    "found", "returned", "said", "fehler", "fehlercode", "statuscode", "erreur",
];

pub fn has_any(text: &str, phrases: &[&str]) -> bool {
    phrases.iter().any(|phrase| text.contains(phrase))
}

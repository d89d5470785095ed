//! The words of mail clients and of letters, in lower case. Shapes come first, and these settle what shape cannot.

#[rustfmt::skip]
pub const REPLY_PREFIXES: &[&str] = &[
    "re", "aw", "antw", "antwort", "sv", "res", "r", "rif", "odp", "ynt", "vá", "atb", "απ", "σχετ", "отв", "ответ",
    "відп", "השב", "رد", "回复", "答复", "回覆", "答覆", "返信", "회신", "답장", "balas", "trả lời", "ตอบกลับ",
    "odg", "ats", "svar", "bls", "відповідь", "vastus", "odpověď",
];

/// `VS` is a reply in Finnish and a forward in Norwegian. To take a reply for a forward loses nothing.
#[rustfmt::skip]
pub const FORWARD_PREFIXES: &[&str] = &[
    "fw", "fwd", "wg", "tr", "rv", "enc", "i", "vs", "vb", "vl", "fs", "pd", "doorst", "ilt", "i̇lt", "továbbítás",
    "πρθ", "пересл", "fyi", "הועבר", "转发", "轉寄", "轉發", "転送", "전달", "trs", "chuyển tiếp", "ส่งต่อ", "توجيه",
];

#[rustfmt::skip]
pub const FROM_LABELS: &[&str] = &[
    "from", "von", "de", "da", "van", "från", "fra", "frá", "od", "nadawca", "lähettäjä", "feladó", "kimden",
    "gönderen", "de la", "από", "от", "от кого", "від", "מאת", "من", "dari", "từ", "จาก", "发件人", "寄件者", "寄件人",
    "差出人", "送信者", "보낸 사람", "보낸사람",
];

#[rustfmt::skip]
pub const DATE_LABELS: &[&str] = &[
    "sent", "date", "send time", "gesendet", "datum", "envoyé", "envoyé le", "enviado", "enviado el", "enviada",
    "enviada em", "enviadas", "fecha", "data", "inviato", "verzonden", "skickat", "sendt", "dato", "wysłano",
    "wysłane", "odesláno", "lähetetty", "elküldve", "gönderildi", "tarih", "trimis", "отправлено", "дата",
    "надіслано", "发送时间", "发送日期", "日期", "时间", "寄件日期", "送信日時", "日時", "日付", "보낸 날짜", "날짜",
];

#[rustfmt::skip]
pub const TO_LABELS: &[&str] = &[
    "to", "an", "à", "a", "para", "aan", "till", "til", "do", "komu", "vastaanottaja", "címzett", "kime", "către",
    "кому", "收件人", "收件者", "宛先", "받는 사람", "받는사람",
];

#[rustfmt::skip]
pub const SUBJECT_LABELS: &[&str] = &[
    "subject", "betreff", "objet", "sujet", "asunto", "assunto", "oggetto", "onderwerp", "ämne", "emne", "temat",
    "předmět", "aihe", "tárgy", "konu", "subiect", "тема", "主题", "主旨", "件名", "제목",
];

/// A commit or a bug report has an address and a date under labels too.
#[rustfmt::skip]
pub const COMMIT_LABELS: &[&str] = &[
    "author", "authordate", "commit", "commitdate", "committer", "tagger", "reporter", "reported by", "assignee",
    "signed-off-by", "organizer", "when",
];

/// What a client writes, between dashes, above a message that is answered.
#[rustfmt::skip]
pub const ORIGINAL_BANNERS: &[&str] = &[
    "original message", "original mail", "original email", "reply message", "replied message", "original",
    "ursprüngliche nachricht", "ursprüngliche mail", "original-nachricht", "originalnachricht", "message d'origine",
    "message original", "mail original", "mail d'origine", "mensaje original", "mensagem original",
    "messaggio originale", "oorspronkelijk bericht", "origineel bericht", "ursprungligt meddelande",
    "originalmeddelande", "opprinnelig melding", "oprindelig meddelelse", "alkuperäinen viesti",
    "wiadomość oryginalna", "oryginalna wiadomość", "původní zpráva", "původní e-mail", "eredeti üzenet",
    "исходное сообщение", "原始邮件", "邮件原件", "回复的原邮件", "原始郵件", "元のメッセージ", "원본 메시지", "원본 메일",
];

/// Parts of what it writes above one that is forwarded.
#[rustfmt::skip]
pub const FORWARD_BANNERS: &[&str] = &[
    "forwarded message", "forwarded by", "weitergeleitete", "message transféré", "message réexpédié",
    "mail transféré", "mensaje reenviado", "mensagem encaminhada", "mensagem reencaminhada", "messaggio inoltrato",
    "doorgestuurd bericht", "vidarebefordra", "videresendt", "välitetty viesti", "przekazan", "přeposlan",
    "továbbított", "пересылаемое сообщение", "пересланное сообщение", "перенаправленное сообщение",
    "переадресованного сообщения", "转发的邮件", "转发邮件", "被转发的", "轉寄郵件", "転送されたメッセージ", "転送メッセージ", "전달된 메시지",
];

/// The verbs of an attribution.
#[rustfmt::skip]
pub const WROTE: &[&str] = &[
    "wrote", "writes", "quoting", "schrieb", "schreibt", "a écrit", "escribió", "va escriure", "ha scritto",
    "escreveu", "schreef", "geschreven", "skrev", "kirjoitti", "napisał", "pisze", "napsal", "napísal", "írta",
    "a scris", "yazdı", "έγραψε", "пишет", "написал", "писал", "пише", "כתב", "كتب", "menulis", "đã viết",
    "เขียนว่า", "写道", "寫道", "書きました", "のメール", "작성",
];

/// A sign-off is a few words that start or end with one of these.
#[rustfmt::skip]
pub const SIGN_OFF_EDGES: &[&str] = &[
    "regards", "regard", "rgds", "sincerely", "yours faithfully", "yours truly", "best wishes", "warm wishes",
    "all the best", "respectfully", "grüße", "grüßen", "grüsse", "grüssen", "gruesse", "gruessen", "gruß", "gruss",
    "cordialement", "salutations", "bien à vous", "saludos", "un saludo", "atentamente", "cordialmente", "saluti",
    "atenciosamente", "cumprimentos", "groet", "groeten", "hälsningar", "hälsning", "hilsen", "terveisin", "kveðja",
    "pozdrawiam", "pozdrowienia", "z poważaniem", "s pozdravem", "üdvözlettel", "cu stimă", "saygılarımla",
    "с уважением", "з повагою", "με εκτίμηση", "בברכה", "よろしくお願いいたします", "よろしくお願いします", "감사합니다", "此致",
    "bonne journée", "buona giornata", "schönen tag", "顺祝商祺", "祝好", "salam",
];

/// Or it is one of these alone.
#[rustfmt::skip]
pub const SIGN_OFF_WORDS: &[&str] = &[
    "thanks", "thank you", "many thanks", "thanks again", "thanks in advance", "thank you in advance", "cheers",
    "best", "warmly", "yours", "br", "brs", "mfg", "vg", "lg", "danke", "vielen dank", "merci", "cdt", "gracias",
    "grazie", "thanks a lot", "thank you very much", "thanks and best", "thx", "thanx", "hth", "take care",
    "stay safe", "ciao", "obrigado", "obrigada", "mvg", "mvh", "谢谢", "att",
];

#[rustfmt::skip]
pub const GREETINGS: &[&str] = &[
    "hi", "hello", "hey", "dear", "greetings", "hallo", "sehr", "guten", "liebe", "lieber", "bonjour", "hola",
    "buongiorno", "olá", "beste", "hej", "hei", "dzień", "здравствуйте", "你好", "您好",
];

#[rustfmt::skip]
pub const PHONE_LABELS: &[&str] = &[
    "t", "m", "p", "f", "o", "c", "w", "ph", "tel", "tél", "tlf", "telefon", "telefono", "teléfono", "telephone",
    "téléphone", "phone", "mob", "mobil", "mobile", "móvil", "cell", "fax", "office", "direct", "work", "desk",
    "voice", "тел", "моб", "电话", "手机", "传真", "電話", "전화",
];

/// The other labelled lines of a signature.
#[rustfmt::skip]
pub const CONTACT_LABELS: &[&str] = &[
    "web", "website", "w", "e", "email", "mail", "url", "blog", "address", "addr", "adresse", "skype", "twitter",
    "linkedin", "github", "irc", "pgp", "gpg", "ext", "pronouns", "地址", "邮箱", "邮编", "官网", "网址",
];

#[rustfmt::skip]
pub const NETWORKS: &[&str] = &[
    "facebook", "twitter", "linkedin", "instagram", "youtube",
];

/// How the line starts that a phone or an app signs with.
#[rustfmt::skip]
pub const DEVICE_LINES: &[&str] = &[
    "sent from my", "sent from mail for", "sent from outlook", "sent from yahoo", "sent from samsung",
    "sent with proton", "sent from gmail", "sent via the", "sent via blackberry", "lähetetty", "enviado via", "sent using zoho", "get outlook for", "get bluemail", 
    "gesendet von", "outlook für", "envoyé de mon", "envoyé depuis", "envoyé à partir de", "télécharger outlook",
    "obtenir outlook", "enviado desde mi", "enviado desde correo", "obtener outlook", "enviado do meu",
    "enviado de meu", "obter o outlook", "inviato da", "verzonden vanaf", "verstuurd vanaf", "skickat från min",
    "sendt fra min", "wysłane z", "odesláno z", "отправлено с", "отправлено из", "发自我的", "获取 outlook", "获取outlook",
    "從我的", "iphoneから送信", "나의 iphone에서",
];

/// How it ends, in languages that put the verb last.
#[rustfmt::skip]
pub const DEVICE_LINE_ENDS: &[&str] = &[
    "gesendet", "gönderildi", "から送信", "보냄", "küldve", "发送",
];

/// One of these is in it.
#[rustfmt::skip]
pub const DEVICES: &[&str] = &[
    "phone", "ipad", "android", "outlook", "galaxy", "samsung", "mobil", "blackberry", "huawei", "windows", "yahoo", "gmail",
    "proton", "zoho", "bluemail", "gerät", "móvil", "手机", "яндекс", "mail.ru",
];

#[rustfmt::skip]
pub const JOB_WORDS: &[&str] = &[
    "manager", "engineer", "director", "ceo", "cto", "cfo", "president", "officer", "head", "lead", "developer", "founder",
    "consultant", "analyst", "assistant", "specialist", "architect", "administrator", "coordinator", "professor", "student",
];

/// How a sentence ends that points further down.
#[rustfmt::skip]
pub const BELOW: &[&str] = &[
    "below", "as follows", "unten", "s.u", "wie folgt", "ci-dessous", "plus bas", "abajo", "sotto", "abaixo", "hieronder",
    "nedan", "nedenfor", "vastaukset alla", "níže", "poniżej", "ниже",
];

//! What the readers' tests share: an item that can be stored in either format, an independent reading of the MIME
//! that comes out, and seeded mutation.

use std::{
    collections::HashSet,
    io::{Cursor, Write},
};

use mail_parser::{MessageParser, MimeHeaders};

use super::{
    mapi::tag::{self, kind, method},
    msg, tnef,
    wrapper::{Opened, Unreadable},
};
use crate::limits::{Budget, Limits};

pub const PNG: &[u8] = b"\x89PNG\r\n\x1a\n picture";

#[derive(Clone)]
pub struct Property {
    pub id: u16,
    pub kind: u16,
    pub bytes: Vec<u8>,
}

pub fn text(id: u16, text: &str) -> Property {
    Property { id, kind: kind::UNICODE, bytes: text.encode_utf16().chain([0]).flat_map(u16::to_le_bytes).collect() }
}

pub fn ansi(id: u16, text: &[u8]) -> Property {
    Property { id, kind: kind::ANSI, bytes: [text, &[0]].concat() }
}

pub fn binary(id: u16, bytes: &[u8]) -> Property {
    Property { id, kind: kind::BINARY, bytes: bytes.to_vec() }
}

pub fn number(id: u16, number: u32) -> Property {
    Property { id, kind: kind::LONG, bytes: number.to_le_bytes().to_vec() }
}

pub fn time(id: u16, unix_seconds: u64) -> Property {
    Property { id, kind: kind::TIME, bytes: ((unix_seconds + 11_644_473_600) * 10_000_000).to_le_bytes().to_vec() }
}

pub fn rtf(source: &[u8]) -> Property {
    binary(tag::RTF_COMPRESSED, &[b"\0\0\0\0\0\0\0\0MELA\0\0\0\0", source].concat())
}

#[derive(Clone, Default)]
pub struct Sample {
    pub properties: Vec<Property>,
    pub recipients: Vec<Vec<Property>>,
    pub attachments: Vec<(Vec<Property>, Inner)>,
}

#[derive(Clone)]
pub enum Inner {
    None,
    Message(Sample),
    Object(Streams),
}

type Streams = Vec<(String, Vec<u8>)>;

impl Sample {
    pub fn new(properties: &[Property]) -> Self {
        Self { properties: properties.to_vec(), ..Self::default() }
    }

    pub fn recipient(mut self, properties: &[Property]) -> Self {
        self.recipients.push(properties.to_vec());
        self
    }

    pub fn attach(mut self, properties: &[Property]) -> Self {
        self.attachments.push((properties.to_vec(), Inner::None));
        self
    }

    pub fn file(self, name: &str, content: &[u8], more: &[Property]) -> Self {
        self.attach(&[&[text(tag::ATTACH_LONG_FILENAME, name), binary(tag::ATTACH_DATA, content)], more].concat())
    }

    pub fn embed(mut self, message: Self, more: &[Property]) -> Self {
        let properties = [&[number(tag::ATTACH_METHOD, method::EMBEDDED_MESSAGE)], more].concat();
        self.attachments.push((properties, Inner::Message(message)));
        self
    }

    pub fn object(mut self, label: &str, streams: &[(&str, &[u8])]) -> Self {
        let streams = streams.iter().map(|(name, content)| (name.to_string(), content.to_vec())).collect();
        let properties = vec![number(tag::ATTACH_METHOD, method::OLE), text(tag::DISPLAY_NAME, label)];
        self.attachments.push((properties, Inner::Object(streams)));
        self
    }

    /// One with some of everything.
    pub fn varied() -> Self {
        let body =
            br#"{\rtf1\ansi\fromhtml1{\fonttbl{\f0\fcharset128 A;}}{\*\htmltag <img src="cid:a">}\u233?\'82\'a0}"#;
        let inner = Self::new(&[text(tag::SUBJECT, "Inner"), rtf(body)]);
        Self::new(&[text(tag::TRANSPORT_HEADERS, "To: a@example.com\r\n"), time(tag::SUBMIT_TIME, 1 << 30)])
            .recipient(&[text(tag::DISPLAY_NAME, "Bo"), number(tag::RECIPIENT_TYPE, 2)])
            .file("large.bin", &[7; 4200], &[])
            .embed(inner.file("a.png", PNG, &[ansi(tag::ATTACH_CONTENT_ID, b"a")]), &[])
            .object("Picture", &[("CONTENTS", PNG)])
    }

    pub fn tnef(&self) -> Vec<u8> {
        let mut attributes = vec![attribute(1, 0x9003, &property_list(&self.properties))];
        let rows = self.recipients.iter().flat_map(|row| property_list(row));
        let table: Vec<u8> = (self.recipients.len() as u32).to_le_bytes().into_iter().chain(rows).collect();
        attributes.push(attribute(1, 0x9004, &table));
        for (properties, inner) in &self.attachments {
            let object = match inner {
                Inner::None => None,
                Inner::Message(message) => Some(message.tnef()),
                Inner::Object(streams) => Some(compound_file(streams)),
            };
            let object = object.map(|bytes| [&[0; 16][..], &bytes].concat());
            let object = object.map(|bytes| Property { id: tag::ATTACH_DATA, kind: kind::OBJECT, bytes });
            attributes.push(attribute(2, 0x9002, &[0; 14]));
            attributes.push(attribute(2, 0x9005, &property_list(&[&properties[..], object.as_slice()].concat())));
        }
        tnef_stream(&attributes)
    }

    pub fn msg(&self) -> Vec<u8> {
        let mut streams = Vec::new();
        self.add_streams("", 32, &mut streams);
        compound_file(&streams)
    }

    fn add_streams(&self, path: &str, header_size: usize, streams: &mut Streams) {
        let mut header = vec![0; header_size];
        header[20..24].copy_from_slice(&(self.attachments.len() as u32).to_le_bytes());
        add_properties(path, header, &self.properties, streams);
        for (index, row) in self.recipients.iter().enumerate() {
            add_properties(&format!("{path}/__recip_version1.0_#{index:08X}"), vec![0; 8], row, streams);
        }
        for (index, (properties, inner)) in self.attachments.iter().enumerate() {
            let path = format!("{path}/__attach_version1.0_#{index:08X}");
            add_properties(&path, vec![0; 8], properties, streams);
            let path = format!("{path}/__substg1.0_3701000D");
            match inner {
                Inner::None => {}
                Inner::Message(message) => message.add_streams(&path, 24, streams),
                Inner::Object(own) => {
                    streams.extend(own.iter().map(|(name, content)| (format!("{path}/{name}"), content.clone())));
                }
            }
        }
    }

    pub fn open_within(&self, limits: Limits) -> [Result<Opened, Unreadable>; 2] {
        let from_msg = msg::to_mime(&self.msg(), &Budget::new(limits), 0).map(Option::unwrap);
        [tnef::to_mime(&self.tnef(), &Budget::new(limits), 0), from_msg]
    }

    /// Reads it in both formats, which must agree.
    pub fn open(&self) -> Opened {
        let [from_tnef, from_msg] = self.open_within(Limits::default()).map(Result::unwrap);
        assert_eq!(String::from_utf8_lossy(&from_tnef.mime), String::from_utf8_lossy(&from_msg.mime));
        assert_eq!(from_tnef.damage, from_msg.damage);
        from_msg
    }
}

pub fn tnef_stream(attributes: &[Vec<u8>]) -> Vec<u8> {
    [b"\x78\x9f\x3e\x22\x01\x00".to_vec(), attributes.concat()].concat()
}

pub fn attribute(level: u8, id: u16, data: &[u8]) -> Vec<u8> {
    let checksum = data.iter().fold(0u16, |sum, &byte| sum.wrapping_add(byte.into()));
    [&[level][..], &id.to_le_bytes(), &[6, 0], &(data.len() as u32).to_le_bytes(), data, &checksum.to_le_bytes()]
        .concat()
}

pub fn property_list(properties: &[Property]) -> Vec<u8> {
    let mut list = (properties.len() as u32).to_le_bytes().to_vec();
    for property in properties {
        list.extend([property.kind, property.id].map(u16::to_le_bytes).as_flattened());
        if !matches!(property.kind, kind::LONG | kind::TIME) {
            list.extend([1, property.bytes.len() as u32].map(u32::to_le_bytes).as_flattened());
        }
        list.extend(&property.bytes);
        list.resize(list.len().next_multiple_of(4), 0);
    }
    list
}

fn add_properties(path: &str, mut fixed: Vec<u8>, properties: &[Property], streams: &mut Streams) {
    for Property { id, kind, bytes } in properties {
        let mut row = [&kind.to_le_bytes()[..], &id.to_le_bytes(), &[6, 0, 0, 0]].concat();
        if matches!(*kind, kind::LONG | kind::TIME) {
            row.extend(bytes);
        } else {
            row.extend((bytes.len() as u32).to_le_bytes());
            streams.push((format!("{path}/__substg1.0_{id:04X}{kind:04X}"), bytes.clone()));
        }
        row.resize(16, 0);
        fixed.extend(row);
    }
    streams.push((format!("{path}/__properties_version1.0"), fixed));
}

pub fn compound_file(streams: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    let mut storages = HashSet::new();
    for (path, content) in streams {
        // `create_storage_all` takes most of a minute on the deepest sample.
        let parents = path.rmatch_indices('/').map(|(at, _)| &path[..at]).filter(|parent| !parent.is_empty());
        let missing: Vec<_> = parents.take_while(|&parent| storages.insert(parent)).collect();
        missing.iter().rev().for_each(|storage| file.create_storage(storage).unwrap());
        file.create_stream(path).unwrap().write_all(content).unwrap();
    }
    file.into_inner().into_inner()
}

/// The name and bytes of each named part of the outermost message.
pub fn files(mime: &[u8]) -> Vec<(String, Vec<u8>)> {
    let message = MessageParser::default().parse(mime).unwrap();
    message.parts.iter().filter_map(|part| Some((part.attachment_name()?.into(), part.contents().to_vec()))).collect()
}

pub fn file(name: &str, content: &[u8]) -> (String, Vec<u8>) {
    (name.to_owned(), content.to_vec())
}

/// Gives `read` the same damaged copies of `sample` on every run. It says whether it could read each, and both
/// answers must occur, or else the copies do not test much.
pub fn mutate(sample: &[u8], rounds: usize, read: impl Fn(&[u8]) -> bool) {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let mut below = |bound: usize| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 33) as usize % bound
    };
    let mut readable = 0;
    for _ in 0..rounds {
        let mut bytes = sample.to_vec();
        for _ in 0..=below(6) {
            let at = below(bytes.len());
            let mut put =
                |at: usize, value: &[u8]| bytes[at..].iter_mut().zip(value).for_each(|(old, new)| *old = *new);
            match below(12) {
                0..4 => put(at, &[below(256) as u8]),
                4..6 => put(at & !3, &(below(40) as u32).to_le_bytes()),
                6..8 => put(at & !3, &[u32::MAX, u32::MAX - 1, 1 << 31, 1 << 24][below(4)].to_le_bytes()),
                8..10 => put(at, &sample[below(sample.len())..].iter().take(below(130)).copied().collect::<Vec<_>>()),
                10 => bytes.insert(at, below(256) as u8),
                _ => bytes.truncate(at + 1),
            }
        }
        readable += usize::from(read(&bytes));
    }
    assert!(0 < readable && readable < rounds, "{readable} of {rounds} were readable");
}

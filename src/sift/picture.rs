//! What the first bytes of an image say about it.

use std::fmt;

use imagesize::{ImageError, ImageSize};

use crate::{error::Result, limits::Budget, mime::part::MimePart};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Size {
    pub width: f32,
    pub height: f32,
}

impl Size {
    pub const fn new(width: u16, height: u16) -> Self {
        Self { width: width as f32, height: height as f32 }
    }

    pub fn fits(self, frame: Self) -> bool {
        self.width.round() <= frame.width && self.height.round() <= frame.height
    }

    pub fn aspect(self) -> f32 {
        self.width / self.height
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Whole numbers print far more quickly than floats.
        write!(f, "{}×{}", self.width.round_ties_even() as u64, self.height.round_ties_even() as u64)
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Picture {
    pub pixels: Option<Size>,
    /// Its Exif data names a camera.
    pub from_camera: bool,
}

impl Picture {
    /// Decodes only as much of the body as it takes. A JPEG has its size after its metadata.
    pub fn read(part: &MimePart<'_>, budget: &Budget) -> Result<Self> {
        for length in [256, 4 << 10, 32 << 10, 128 << 10, 1 << 20] {
            let start = part.content_start(length, budget)?;
            match imagesize::blob_size(&start) {
                Ok(size) => {
                    let size = bitmap_size(&start).unwrap_or(size);
                    let pixels = Size { width: size.width as f32, height: size.height as f32 };
                    return Ok(Self {
                        pixels: Some(pixels).filter(|_| size.width > 0 && size.height > 0),
                        from_camera: has_camera_exif(&start),
                    });
                }
                Err(ImageError::NotSupported) => break,
                Err(_) if length >= part.body.len() => break,
                Err(_) => {}
            }
        }
        Ok(Self::default())
    }
}

/// `imagesize` reads a BMP's sides as unsigned 32-bit numbers. But the height is negative where the rows run from the top
/// down, and the oldest header has 16 bits for each.
fn bitmap_size(start: &[u8]) -> Option<ImageSize> {
    let side = |bytes| i32::from_le_bytes(bytes).unsigned_abs() as usize;
    let (width, height) = match *start.strip_prefix(b"BM")?.get(12..)? {
        [12, 0, 0, 0, a, b, c, d, ..] => ([a, b, 0, 0], [c, d, 0, 0]),
        [_, _, _, _, a, b, c, d, e, f, g, h, ..] => ([a, b, c, d], [e, f, g, h]),
        _ => return None,
    };
    Some(ImageSize { width: side(width), height: side(height) })
}

/// Whether the first Exif directory has the Make or the Model tag. Editors write Exif too, but not those.
fn has_camera_exif(start: &[u8]) -> bool {
    let Some(marker) = memchr::memmem::find(&start[..start.len().min(4096)], b"Exif\0\0") else { return false };
    let tiff = &start[marker + 6..];
    let number = |at: usize, length: usize| {
        let bytes = tiff.get(at..at.checked_add(length)?)?.iter();
        let push = |number: usize, byte: &u8| number << 8 | usize::from(*byte);
        Some(if tiff.starts_with(b"II") { bytes.rev().fold(0, push) } else { bytes.fold(0, push) })
    };
    let Some(directory) = number(4, 4) else { return false };
    let mut tags = (0..number(directory, 2).unwrap_or(0)).map_while(|entry| number(directory + 2 + entry * 12, 2));
    tags.any(|tag| matches!(tag, 0x010f | 0x0110))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bitmap_may_run_top_down_or_have_the_oldest_header() {
        for header in [&b"\x28\0\0\0\x1e\0\0\0\xd8\xff\xff\xff"[..], b"\x0c\0\0\0\x1e\0\x28\0\x01\0\x18\0"] {
            let size = bitmap_size(&[b"BM", &[0; 12][..], header].concat()).unwrap();
            assert_eq!((size.width, size.height), (30, 40));
        }
    }
}

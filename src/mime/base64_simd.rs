//! Decodes wrapped base64 with WebAssembly's SIMD, for which encodify has no kernel. `base64-simd` has one, but first
//! strips line ends a byte at a time. The method is that of Muła and Lemire, "Faster Base64 Encoding and Decoding".

use std::arch::wasm32::*;

const SYMBOLS: usize = 16;

/// Appends what the leading lines of `text` decode to, while each is `width` symbols and then `line_end`. Returns how
/// many bytes of `text` that was.
pub fn decode_lines(text: &[u8], width: usize, line_end: &[u8], out: &mut Vec<u8>) -> usize {
    if width < SYMBOLS || !width.is_multiple_of(4) {
        return 0;
    }
    let (start, line_len, decoded_len) = (out.len(), width + line_end.len(), width / 4 * 3);
    // Each block stores four bytes more than it decodes to.
    out.resize(start + text.len() / line_len * decoded_len + 4, 0);
    let mut lines = 0;
    for line in text.chunks_exact(line_len) {
        let output = &mut out[start + lines * decoded_len..][..decoded_len + 4];
        let (mut foreign, mut offset) = (u8x16_splat(0), 0);
        while offset < width {
            // The last block overlaps the one before it.
            let at = offset.min(width - SYMBOLS);
            let (Some(symbols), Some(bytes)) = (line[at..].first_chunk(), output[at / 4 * 3..].first_chunk_mut())
            else {
                break;
            };
            foreign = v128_or(foreign, decode_block(symbols, bytes));
            offset += SYMBOLS;
        }
        if v128_any_true(foreign) || line[line_len - 1] != b'\n' || line[width] != line_end[0] {
            break;
        }
        lines += 1;
    }
    out.truncate(start + lines * decoded_len);
    lines * line_len
}

/// Writes twelve bytes and four of no meaning. Returns a vector that is zero unless a byte was no symbol.
#[inline(always)]
fn decode_block(symbols: &[u8; SYMBOLS], bytes: &mut [u8; SYMBOLS]) -> v128 {
    // A bit stands for a class of high nibbles. A low nibble has the bits of the classes in which it makes no symbol.
    const CLASS_OF_HIGH: v128 = u8x16(16, 16, 1, 2, 4, 8, 4, 8, 16, 16, 16, 16, 16, 16, 16, 16);
    const FOREIGN_BY_LOW: v128 = u8x16(21, 17, 17, 17, 17, 17, 17, 17, 17, 17, 19, 26, 27, 27, 27, 26);
    // What turns a symbol into its value, by its high nibble. `/` shares that with `+`, so it looks one lower.
    const SHIFT: v128 = i8x16(0, 16, 19, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0);

    let whole = u128::from_le_bytes(*symbols);
    let symbols = u64x2(whole as u64, (whole >> 64) as u64);
    let (high, low) = (u8x16_shr(symbols, 4), v128_and(symbols, u8x16_splat(15)));
    let values = u8x16_add(symbols, u8x16_swizzle(SHIFT, u8x16_add(high, u8x16_eq(symbols, u8x16_splat(b'/')))));
    let pairs = v128_or(u16x8_shl(v128_and(values, u16x8_splat(255)), 6), u16x8_shr(values, 8));
    let groups = i32x4_dot_i16x8(pairs, u32x4_splat(1 << 16 | 1 << 12));
    let packed = u8x16_shuffle::<2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0>(groups, groups);
    *bytes =
        (u128::from(u64x2_extract_lane::<1>(packed)) << 64 | u128::from(u64x2_extract_lane::<0>(packed))).to_le_bytes();
    v128_and(u8x16_swizzle(CLASS_OF_HIGH, high), u8x16_swizzle(FOREIGN_BY_LOW, low))
}

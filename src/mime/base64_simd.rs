//! Decodes wrapped base64 with WebAssembly's SIMD, for which encodify has no kernel. `base64-simd` has one, but first
//! strips line ends a byte at a time. The method is that of Muła and Lemire, "Faster Base64 Encoding and Decoding".

use std::arch::wasm32::*;

const SYMBOLS: usize = 16;

struct Constants {
    /// A bit stands for a class of high nibbles.
    class_of_high: v128,
    /// A low nibble has the bits of the classes in which it makes no symbol.
    foreign_by_low: v128,
    /// What turns a symbol into its value, by its high nibble. `/` shares that with `+`, so it looks one lower.
    shift_by_high: v128,
    low_nibble: v128,
    slash: v128,
    low_byte: v128,
    pair_weights: v128,
    byte_order: v128,
}

fn constants() -> Constants {
    Constants {
        class_of_high: u8x16(16, 16, 1, 2, 4, 8, 4, 8, 16, 16, 16, 16, 16, 16, 16, 16),
        foreign_by_low: u8x16(21, 17, 17, 17, 17, 17, 17, 17, 17, 17, 19, 26, 27, 27, 27, 26),
        shift_by_high: i8x16(0, 16, 19, 4, -65, -65, -71, -71, 0, 0, 0, 0, 0, 0, 0, 0),
        low_nibble: u8x16_splat(15),
        slash: u8x16_splat(b'/'),
        low_byte: u16x8_splat(255),
        pair_weights: u32x4_splat(1 << 16 | 1 << 12),
        byte_order: u8x16(2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0),
    }
}

/// Appends what the leading lines of `text` decode to, while each is `width` symbols and then `line_end`. Returns how
/// many bytes of `text` that was.
pub fn decode_lines(text: &[u8], width: usize, line_end: &[u8], out: &mut Vec<u8>) -> usize {
    match width {
        // With a constant width the loop over a line is unrolled, and has no bounds checks.
        76 => decode_lines_of(text, 76, line_end, out),
        _ if width >= SYMBOLS && width.is_multiple_of(4) => decode_lines_of(text, width, line_end, out),
        _ => 0,
    }
}

#[inline(always)]
fn decode_lines_of(text: &[u8], width: usize, line_end: &[u8], out: &mut Vec<u8>) -> usize {
    // V8 builds a constant vector anew at each use, but keeps one that it has loaded in a register.
    let constants = std::hint::black_box(constants());
    let (start, line_len, decoded_len) = (out.len(), width + line_end.len(), width / 4 * 3);
    // Each block stores four bytes more than it decodes to.
    out.resize(start + text.len() / line_len * decoded_len + 4, 0);
    let mut lines = 0;
    for line in text.chunks_exact(line_len) {
        let (symbols, output) = (&line[..width], &mut out[start + lines * decoded_len..][..decoded_len + 4]);
        let mut foreign = u8x16_splat(0);
        for block in 0..width.div_ceil(SYMBOLS) {
            // The last block overlaps the one before it.
            let at = (block * SYMBOLS).min(width - SYMBOLS);
            if let (Some(symbols), Some(bytes)) = (symbols[at..].first_chunk(), output[at / 4 * 3..].first_chunk_mut())
            {
                foreign = v128_or(foreign, decode_block(&constants, symbols, bytes));
            }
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
fn decode_block(with: &Constants, symbols: &[u8; SYMBOLS], bytes: &mut [u8; SYMBOLS]) -> v128 {
    let whole = u128::from_le_bytes(*symbols);
    let symbols = u64x2(whole as u64, (whole >> 64) as u64);
    let (high, low) = (v128_and(u16x8_shr(symbols, 4), with.low_nibble), v128_and(symbols, with.low_nibble));
    let shift = u8x16_swizzle(with.shift_by_high, u8x16_add(high, u8x16_eq(symbols, with.slash)));
    let values = u8x16_add(symbols, shift);
    let pairs = v128_or(u16x8_shl(v128_and(values, with.low_byte), 6), u16x8_shr(values, 8));
    let packed = u8x16_swizzle(i32x4_dot_i16x8(pairs, with.pair_weights), with.byte_order);
    *bytes =
        (u128::from(u64x2_extract_lane::<1>(packed)) << 64 | u128::from(u64x2_extract_lane::<0>(packed))).to_le_bytes();
    v128_and(u8x16_swizzle(with.class_of_high, high), u8x16_swizzle(with.foreign_by_low, low))
}

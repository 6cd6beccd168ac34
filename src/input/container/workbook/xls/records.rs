//! The records of an xls file, as [MS-XLS] defines them. Every read is checked, and gives `None` past the end.

use crate::input::decode::windows_1252;

const CONTINUE: u16 = 0x003c;

/// Reads one record's fields in order. A long record goes on in the CONTINUE records after it.
pub struct Record<'a> {
    pub kind: u16,
    data: &'a [u8],
    /// The stream after `data`.
    rest: &'a [u8],
}

/// Stops at a record that is cut short.
pub fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    std::iter::from_fn(move || {
        let record = Record::first(stream)?;
        stream = record.rest;
        Some(record)
    })
}

impl<'a> Record<'a> {
    fn first(stream: &'a [u8]) -> Option<Self> {
        let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        Some(Self { kind: u16::from_le_bytes([a, b]), data, rest })
    }

    /// The bytes that are left, not counting any continuation.
    pub fn left(&self) -> usize {
        self.data.len()
    }

    /// Moves on to the continuation if this part is used up, and fails if nothing is left.
    pub fn refill(&mut self) -> Option<()> {
        while self.data.is_empty() {
            let next = Self::first(self.rest).filter(|next| next.kind == CONTINUE)?;
            (self.data, self.rest) = (next.data, next.rest);
        }
        Some(())
    }

    pub fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.refill()?;
        let (bytes, rest) = self.data.split_first_chunk()?;
        self.data = rest;
        Some(*bytes)
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// Up to `length` bytes, as far as the end of the current part.
    fn take(&mut self, length: usize) -> &'a [u8] {
        let taken;
        (taken, self.data) = self.data.split_at(length.min(self.data.len()));
        taken
    }

    pub fn skip(&mut self, mut length: usize) -> Option<()> {
        while length > 0 {
            self.refill()?;
            length -= self.take(length).len();
        }
        Some(())
    }

    /// A string of `length` characters. Before Excel 97 each is a byte in the writer's code page.
    pub fn string(&mut self, length: usize, is_unicode: bool) -> Option<String> {
        if !is_unicode || length == 0 && self.data.is_empty() {
            let bytes = self.take(length);
            return (bytes.len() == length).then(|| windows_1252(bytes).into_owned());
        }
        let mut flags = self.u8()?;
        let runs = if flags & 8 == 0 { 0 } else { self.u16()? };
        let phonetic_bytes = if flags & 4 == 0 { 0 } else { self.u32()? };
        let mut units = Vec::new();
        loop {
            let wanted = length - units.len();
            if flags & 1 == 0 {
                units.extend(self.take(wanted).iter().copied().map(u16::from));
            } else {
                units.extend(self.take(wanted * 2).as_chunks().0.iter().copied().map(u16::from_le_bytes));
            }
            if units.len() == length {
                break;
            }
            // Each continuation says afresh how wide its characters are.
            flags = self.u8()?;
        }
        self.skip(usize::from(runs) * 4)?;
        self.skip(phonetic_bytes as usize)?;
        Some(String::from_utf16_lossy(&units))
    }

    /// A string that opens with its length in two bytes.
    pub fn counted_string(&mut self, is_unicode: bool) -> Option<String> {
        let length = self.u16()?;
        self.string(length.into(), is_unicode)
    }

    /// A number in the packed form that the format calls RK.
    pub fn packed_number(&mut self) -> Option<f64> {
        let bits = self.u32()?;
        let number = match bits & 2 {
            0 => f64::from_bits(u64::from(bits & !3) << 32),
            _ => f64::from(bits.cast_signed() >> 2),
        };
        Some(if bits & 1 == 0 { number } else { number / 100.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_may_change_its_width_in_a_continuation() {
        let stream = b"\xfc\0\x07\0\x03\0\x08\x01\0a\xa3\x3c\0\x08\0\x01\xac\x20runs\x07";
        let mut record = records(stream).next().unwrap();
        assert_eq!(record.counted_string(true).as_deref(), Some("a£€"));
        assert_eq!((record.u8(), record.u8()), (Some(7), None));
    }
}

//! The header of a checkpoint, which says who wrote it in which format, and guards its body.

use crate::{Error, Result};
use crc32fast::Hasher;
use std::cell::Cell;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

/// As in PNG, the first and last bytes show a transfer in text mode.
pub(super) const MAGIC: [u8; 8] = *b"\x89SAOI\r\n\x1a";
/// The format that is written. All before it are read too.
const VERSION: u32 = 4;
const HEADER_LEN: usize = 40;
/// The checksum stands last in the header, and covers the body and then all before it.
const CHECKSUM_AT: usize = 36;
const BUFFER: usize = 1 << 16;

/// Who wrote a file.
#[derive(Debug, Clone, Copy)]
pub(in crate::optimizer) struct Origin {
    pub rank: u32,
    /// 0 for a run that is not distributed.
    pub ranks: u32,
    /// The same in all files of one collective save, and in no others.
    pub stamp: u64,
}

impl Origin {
    pub(in crate::optimizer) const SERIAL: Self = Self { rank: 0, ranks: 0, stamp: 0 };

    fn describe(self) -> String {
        match self.ranks {
            0 => "a serial run".into(),
            ranks => format!("rank {} of {ranks}", self.rank),
        }
    }
}

/// Passes bytes on, and takes their checksum.
struct Summing<W> {
    out: W,
    sum: Hasher,
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes)?;
        self.sum.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Streams a body to `out`, so that saving needs no second copy of the run.
pub(super) fn write(
    out: &mut (impl Write + Seek),
    origin: Origin,
    encode: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(&[0; HEADER_LEN])?;
    let mut summing = Summing { out: &mut *out, sum: Hasher::new() };
    let mut body = BufWriter::with_capacity(BUFFER, &mut summing as &mut dyn Write);
    encode(&mut body)?;
    body.into_inner().map_err(io::IntoInnerError::into_error)?;
    let mut sum = summing.sum;

    let len = out.stream_position()? - HEADER_LEN as u64;
    let fields: [&[u8]; 6] = [
        &MAGIC,
        &VERSION.to_le_bytes(),
        &origin.rank.to_le_bytes(),
        &len.to_le_bytes(),
        &origin.stamp.to_le_bytes(),
        &origin.ranks.to_le_bytes(),
    ];
    let mut header = fields.concat();
    sum.update(&header);
    header.extend(sum.finalize().to_le_bytes());
    out.rewind()?;
    out.write_all(&header)
}

/// A checkpoint whose length and checksum are right, and whose body is yet to be read.
pub(in crate::optimizer) struct Verified<R> {
    pub origin: Origin,
    pub(super) version: u32,
    body: io::Take<R>,
    /// How messages call it.
    name: String,
}

impl<R: Read + Seek> Verified<R> {
    pub(in crate::optimizer) fn new(mut input: R, name: String) -> Result<Self> {
        match verify(&mut input) {
            Ok((origin, version, len)) => Ok(Self { origin, version, body: input.take(len), name }),
            Err(cause) => Err(Error::Checkpoint(format!("cannot load {name}: {cause}"))),
        }
    }
}

fn verify(input: &mut (impl Read + Seek)) -> io::Result<(Origin, u32, u64)> {
    let refuse = |cause: String| Err(io::Error::other(cause));
    let mut header = Vec::new();
    input.take(HEADER_LEN as u64).read_to_end(&mut header)?;
    if header.iter().zip(MAGIC).any(|(&byte, magic)| byte != magic) {
        return refuse("it is not a checkpoint of saoi, or its first bytes are damaged".into());
    }
    if header.len() < HEADER_LEN {
        return refuse(format!("it is cut short, to {} bytes", header.len()));
    }
    let number = |at: usize, len: usize| {
        let digits = header[at..at + len].iter().rev();
        digits.fold(0, |number, &byte| number << 8 | u64::from(byte))
    };
    let (version, len) = (number(8, 4), number(16, 8));
    if !(1..=u64::from(VERSION)).contains(&version) {
        return refuse(format!(
            "it has format version {version} and this release reads up to version {VERSION}, \
             so it is damaged or needs a newer saoi"
        ));
    }
    let found = input.seek(SeekFrom::End(0))?.saturating_sub(HEADER_LEN as u64);
    if found != len {
        let fault = if found < len { "cut short" } else { "too long" };
        return refuse(format!(
            "it is {fault} or damaged: its body has {found} bytes and should have {len}"
        ));
    }
    let mut body =
        BufWriter::with_capacity(BUFFER, Summing { out: io::sink(), sum: Hasher::new() });
    input.seek(SeekFrom::Start(HEADER_LEN as u64))?;
    io::copy(input, &mut body)?;
    let mut sum = body.into_inner()?.sum;
    sum.update(&header[..CHECKSUM_AT]);
    if u64::from(sum.finalize()) != number(CHECKSUM_AT, 4) {
        return refuse("its checksum is wrong, so it has been altered or damaged".into());
    }
    input.seek(SeekFrom::Start(HEADER_LEN as u64))?;
    let origin =
        Origin { rank: number(12, 4) as u32, stamp: number(24, 8), ranks: number(32, 4) as u32 };
    Ok((origin, version as u32, len))
}

impl<R: Read> Verified<R> {
    /// The bytes of the body that are left.
    pub(super) fn len(&self) -> u64 {
        self.body.limit()
    }

    /// Refuses a file that another rank, or another number of ranks, wrote.
    pub(in crate::optimizer) fn expect(&self, reader: Origin) -> Result<()> {
        if (self.origin.rank, self.origin.ranks) == (reader.rank, reader.ranks) {
            return Ok(());
        }
        Err(Error::Checkpoint(format!(
            "cannot load {}: it was saved by {}, and this is {}",
            self.name,
            self.origin.describe(),
            reader.describe()
        )))
    }

    /// Has the body read by `decode`, whose error says what is wrong with it.
    pub(super) fn decode<T>(
        mut self,
        decode: impl FnOnce(&mut BufReader<&mut dyn Read>) -> std::result::Result<T, String>,
    ) -> Result<T> {
        UNREAD.set(self.body.limit());
        decode(&mut BufReader::with_capacity(BUFFER, &mut self)).map_err(|cause| {
            let name = self.name;
            Error::Checkpoint(format!(
                "cannot load {name}: its contents are not a valid run ({cause})"
            ))
        })
    }
}

thread_local!(static UNREAD: Cell<u64> = const { Cell::new(0) });

/// The bytes that are left of the body which this thread decodes. The decoder does not tell the
/// length of a byte string before it has allocated it, and this is its bound.
pub(super) fn unread_bytes() -> f64 {
    UNREAD.get() as f64
}

impl<R: Read> Read for Verified<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.body.read(bytes).inspect(|_| UNREAD.set(self.body.limit()))
    }
}

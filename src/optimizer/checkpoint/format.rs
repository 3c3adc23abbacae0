//! The bytes of a checkpoint: a header, and then the run in MessagePack with named fields.

use crate::optimizer::Run;
use crate::{Error, Result};
use crc32fast::Hasher;
use serde::{Deserialize, Serialize};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

/// As in PNG, the first and last bytes show a transfer in text mode.
const MAGIC: [u8; 8] = *b"\x89SAOI\r\n\x1a";
/// New fields with defaults need no new version. A field that falls out of use must still be read.
const VERSION: u32 = 1;
const HEADER_LEN: usize = 40;
/// The checksum stands last in the header, and covers the body and then all before it.
const CHECKSUM_AT: usize = 36;
const BUFFER: usize = 1 << 16;
/// Far deeper than a run nests, and far from the end of a thread's stack.
const DEEPEST: usize = 64;

/// Who wrote a file.
#[derive(Debug, Clone, Copy)]
pub(super) struct Origin {
    pub rank: u32,
    /// 0 for a run that is not distributed.
    pub ranks: u32,
    /// The same in all files of one collective save, and in no others.
    pub stamp: u64,
}

impl Origin {
    pub(super) const SERIAL: Self = Self { rank: 0, ranks: 0, stamp: 0 };

    fn describe(self) -> String {
        match self.ranks {
            0 => "a serial run".into(),
            ranks => format!("rank {} of {ranks}", self.rank),
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Body<R, U> {
    run: R,
    user: U,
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

fn summing<W: Write>(out: W) -> BufWriter<Summing<W>> {
    let sum = Hasher::new();
    BufWriter::with_capacity(BUFFER, Summing { out, sum })
}

/// Streams the run to `out`, so that saving needs no second copy of it.
pub(super) fn write(
    out: &mut (impl Write + Seek),
    origin: Origin,
    run: &Run,
    user_bytes: &[u8],
) -> io::Result<()> {
    out.write_all(&[0; HEADER_LEN])?;
    let mut body = summing(&mut *out);
    let user = serde_bytes::Bytes::new(user_bytes);
    let encoded = rmp_serde::encode::write_named(&mut body, &Body { run, user });
    // The encoder's error hides the system's, which a flush meets again.
    let mut sum = body.into_inner()?.sum;
    encoded.map_err(io::Error::other)?;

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
pub(super) struct Verified<R> {
    pub origin: Origin,
    body: io::Take<R>,
    /// How messages call it.
    name: String,
}

impl<R: Read + Seek> Verified<R> {
    pub(super) fn new(mut input: R, name: String) -> Result<Self> {
        match verify(&mut input) {
            Ok((origin, len)) => Ok(Self { origin, body: input.take(len), name }),
            Err(cause) => Err(Error::Checkpoint(format!("cannot load {name}: {cause}"))),
        }
    }
}

fn verify(input: &mut (impl Read + Seek)) -> io::Result<(Origin, u64)> {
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
    if version != u64::from(VERSION) {
        return refuse(format!(
            "it has format version {version} and this release reads version {VERSION}, \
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
    let mut body = summing(io::sink());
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
    Ok((origin, len))
}

impl<R: Read> Verified<R> {
    /// Refuses a file that another rank, or another number of ranks, wrote.
    pub(super) fn expect(&self, reader: Origin) -> Result<()> {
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

    /// Arrays grow as their entries arrive, so a false length cannot claim memory.
    pub(super) fn decode(self) -> Result<(Box<Run>, Vec<u8>)> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::Checkpoint(format!(
                "cannot load {}: its contents are not a valid run ({cause})",
                self.name
            ))
        };
        let mut decoder = rmp_serde::Deserializer::new(BufReader::with_capacity(BUFFER, self.body));
        decoder.set_max_depth(DEEPEST);
        let mut unknown = None;
        let mut note = |field: serde_ignored::Path<'_>| unknown = Some(field.to_string());
        // Behind a trait object the decoder is compiled once, and not once for each type of a run.
        let watched = serde_ignored::Deserializer::new(&mut decoder, &mut note);
        let body = erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(watched));
        let Body::<Box<Run>, serde_bytes::ByteBuf> { run, user } =
            body.map_err(|error| refuse(&error))?;
        // Without that part of its state, the run would go on by other steps.
        if let Some(field) = unknown {
            return Err(refuse(&format_args!("{field} is unknown, so it may need a newer saoi")));
        }
        match run.misfit(self.origin.ranks > 0) {
            Some(part) => Err(refuse(&format_args!("{part} does not fit the rest"))),
            None => Ok((run, user.into_vec())),
        }
    }
}

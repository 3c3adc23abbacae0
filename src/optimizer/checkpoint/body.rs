//! The body of a checkpoint: the record and the layout's tag, as two items of CBOR (RFC 8949), and
//! then the method's state in postcard's format. Formats 2 and 3 lack some fields of the record.

use super::container::{self, Origin, Verified};
use super::record::Record;
use super::{format_1, rebuild, recording};
use crate::kernel::{OutOfMemory, check_room, reserve_of, with_reserve};
use crate::optimizer::needs::unchecked_bytes;
use crate::optimizer::run::Run;
use crate::optimizer::solve::Solve;
use crate::{Error, Result};
use serde::de::DeserializeOwned;
use std::io::{self, BufReader, Read, Seek, Write};

/// The method's state has no field names, so only the very sources that wrote it may read it.
const LAYOUT: &str = concat!(env!("CARGO_PKG_VERSION"), "/", env!("SAOI_SOURCES"));

/// The memory that serde's own arrays may take for each byte of the file, as they grow by doubling.
const EXPANSION: f64 = 3.0;

/// Far deeper than a run nests, and far from the end of a thread's stack.
const DEEPEST: usize = 64;

pub(in crate::optimizer) fn write(
    out: &mut (impl Write + Seek),
    origin: Origin,
    run: &Run,
    user_bytes: &[u8],
) -> io::Result<()> {
    container::write(out, origin, |body| {
        encode(&recording::record(run, user_bytes), body)?;
        encode(&LAYOUT, body)?;
        postcard::to_io(&run.solve, body).map(drop).map_err(io::Error::other)
    })
}

/// Memory that is written to, and whose lack is an error.
#[derive(Default)]
struct InMemory(io::Cursor<Vec<u8>>);

impl Write for InMemory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = self.0.position() as usize + bytes.len();
        let held = self.0.get_mut();
        held.try_reserve(end.saturating_sub(held.len()))?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for InMemory {
    fn seek(&mut self, place: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(place)
    }
}

pub(in crate::optimizer) fn to_bytes(run: &Run, user_bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut out = InMemory::default();
    write(&mut out, Origin::SERIAL, run, user_bytes).map(|()| out.0.into_inner())
}

pub(in crate::optimizer) fn read(file: Verified<impl Read>) -> Result<(Run, Vec<u8>)> {
    let (version, is_distributed) = (file.version, file.origin.ranks > 0);
    let bytes = file.len() as f64;
    let read = |body: &mut BufReader<&mut dyn Read>| {
        let (record, state) = match version {
            1 => {
                check_room(EXPANSION * bytes);
                (format_1::read(body)?, None)
            }
            _ => (decode::<Record<'_>>(body)?, method_state(body)),
        };
        let problem = &record.problem;
        check_room(unchecked_bytes([2 * problem.lower.len(), problem.rows.len(), 0]));
        rebuild::run(record, state, is_distributed)
            .map_err(|part| format!("{part} does not fit the rest"))
    };
    with_reserve(reserve_of(0.0), || file.decode(read)).unwrap_or_else(|_| {
        Err(Error::Memory(format!(
            "there is no memory to load a checkpoint of {:.1} MB",
            bytes / 1e6
        )))
    })
}

/// `None` if another release wrote it.
fn method_state(body: &mut BufReader<&mut dyn Read>) -> Option<Solve> {
    decode::<String>(body).ok().filter(|layout| layout == LAYOUT)?;
    let mut bytes = Vec::new();
    if let Err(cause) = body.read_to_end(&mut bytes) {
        return (cause.kind() == io::ErrorKind::OutOfMemory).then(|| OutOfMemory(0).raise());
    }
    check_room(EXPANSION * bytes.len() as f64);
    postcard::from_bytes(&bytes).ok()
}

fn encode(item: &impl serde::Serialize, out: &mut impl Write) -> io::Result<()> {
    ciborium::into_writer(item, out).map_err(|error| match error {
        ciborium::ser::Error::Io(error) => error,
        ciborium::ser::Error::Value(cause) => io::Error::other(cause),
    })
}

fn decode<T: DeserializeOwned>(
    body: &mut BufReader<&mut dyn Read>,
) -> std::result::Result<T, String> {
    match ciborium::de::from_reader_with_recursion_limit::<T, _>(body, DEEPEST) {
        Ok(item) => Ok(item),
        Err(ciborium::de::Error::Semantic(_, cause)) => Err(cause),
        Err(error) => Err(error.to_string()),
    }
}

#[test]
fn a_length_beyond_32_bits_is_written_in_full() {
    // Entries that take no memory, into room for the array's head alone.
    let (entries, mut head) = (vec![(); (1 << 32) + 16], [0; 9]);
    assert!(encode(&entries, &mut &mut head[..]).is_err());
    assert_eq!(head, [0x9b, 0, 0, 0, 1, 0, 0, 0, 16]);
}

//! The body of a checkpoint in format 2: the record, the layout's tag and the method's state, as
//! three items of CBOR (RFC 8949), whose lengths have 64 bits.

use super::container::{self, Origin, Verified};
use super::record::Record;
use super::{format_1, rebuild, recording};
use crate::Result;
use crate::optimizer::run::Run;
use crate::optimizer::solve::Solve;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use std::io::{self, BufReader, Read, Seek, Write};

/// Names the layout of the method's state. A field that comes or goes is noticed without it: raise
/// the number when one changes its meaning.
const LAYOUT: &str = concat!(env!("CARGO_PKG_VERSION"), "/3");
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
        encode(&run.solve, body)
    })
}

pub(in crate::optimizer) fn read(file: Verified<impl Read>) -> Result<(Run, Vec<u8>)> {
    let (version, is_distributed) = (file.version, file.origin.ranks > 0);
    file.decode(|body| {
        let (record, state) = match version {
            1 => (format_1::read(body)?, None),
            _ => (decode::<Record<'_>>(body)?, method_state(body)),
        };
        rebuild::run(record, state, is_distributed)
            .map_err(|part| format!("{part} does not fit the rest"))
    })
}

/// `None` if another release wrote it.
fn method_state(body: &mut BufReader<&mut dyn Read>) -> Option<Solve> {
    decode::<String>(body).ok().filter(|layout| layout == LAYOUT)?;
    decode(body).ok()
}

fn encode(item: &impl serde::Serialize, out: &mut impl Write) -> io::Result<()> {
    ciborium::into_writer(item, out).map_err(|error| match error {
        ciborium::ser::Error::Io(error) => error,
        ciborium::ser::Error::Value(cause) => io::Error::other(cause),
    })
}

/// Arrays grow as their entries arrive, so a false length cannot claim memory.
fn decode<T: DeserializeOwned>(
    body: &mut BufReader<&mut dyn Read>,
) -> std::result::Result<T, String> {
    match ciborium::de::from_reader_with_recursion_limit::<Strict<T>, _>(body, DEEPEST) {
        Ok(Strict(item)) => Ok(item),
        Err(ciborium::de::Error::Semantic(_, cause)) => Err(cause),
        Err(error) => Err(error.to_string()),
    }
}

/// Refuses an unknown field: without that part of its state, the run would go on by other steps.
struct Strict<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Strict<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        use serde::de::Error;
        let mut unknown = None;
        let mut note = |field: serde_ignored::Path<'_>| unknown = Some(field.to_string());
        // Behind a trait object the decoder is compiled once, and not once for each type of a run.
        let watched = serde_ignored::Deserializer::new(input, &mut note);
        let item = erased_serde::deserialize(&mut <dyn erased_serde::Deserializer>::erase(watched));
        match unknown {
            None => item.map(Self).map_err(D::Error::custom),
            Some(field) => {
                Err(D::Error::custom(format!("{field} is unknown, so it may need a newer saoi")))
            }
        }
    }
}

#[test]
fn a_length_beyond_32_bits_is_written_in_full() {
    // Entries that take no memory, into room for the array's head alone.
    let (entries, mut head) = (vec![(); (1 << 32) + 16], [0; 9]);
    assert!(encode(&entries, &mut &mut head[..]).is_err());
    assert_eq!(head, [0x9b, 0, 0, 0, 1, 0, 0, 0, 16]);
}

//! One file of a report, which starts afresh or goes on from a checkpoint.

use super::files::File;
use crate::optimizer::with_suffix;
use crc32fast::Hasher;
use std::collections::BTreeMap;
use std::fs::{self, OpenOptions};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// What has been written to each file, by its name.
#[derive(Clone, Default)]
pub(super) struct Written {
    pub lengths: BTreeMap<String, u64>,
    /// Checkpoints of formats 1 and 2 have none.
    pub checksums: BTreeMap<String, u32>,
}

pub(super) struct OpenFile {
    writer: BufWriter<fs::File>,
    pub(super) length: u64,
    checksum: Hasher,
}

impl OpenFile {
    pub(super) fn afresh(folder: &Path, file: File) -> io::Result<Self> {
        Self::keeping(&file.path(folder), file, 0, Hasher::new())
    }

    /// Goes on after what was `written`, or after all if no file was. Another run's file is kept
    /// under a numbered name, and this run's own is looked for under those.
    pub(super) fn resumed(folder: &Path, file: File, written: &Written) -> io::Result<Self> {
        let path = file.path(folder);
        let length = match written.lengths.is_empty() {
            true => fs::metadata(&path).map_or(0, |found| found.len()),
            false => written.lengths.get(file.name()).copied().unwrap_or(0),
        };
        let expected = written.checksums.get(file.name());
        let own = |path: &Path| {
            let found = checksum(path, length).ok()?;
            expected.is_none_or(|&expected| found.clone().finalize() == expected).then_some(found)
        };
        if let Some(checksum) = own(&path) {
            return Self::keeping(&path, file, length, checksum);
        }
        let numbered = |number: u32| with_suffix(&path, number);
        if file.has_rows(folder) {
            let free = (1..u32::MAX).map(numbered).find(|name| fs::symlink_metadata(name).is_err());
            fs::copy(&path, free.unwrap_or_default())?;
        }
        let mut copies = numbered_copies(&path).filter(|_| expected.is_some());
        let Some((checksum, copy)) = copies.find_map(|copy| Some((own(&copy)?, copy))) else {
            return Self::afresh(folder, file);
        };
        fs::copy(copy, &path)?;
        Self::keeping(&path, file, length, checksum)
    }

    /// Adds to what other runs have left, or are writing at the same time.
    pub(super) fn continued(folder: &Path, file: File) -> io::Result<Self> {
        let opened = OpenOptions::new().append(true).create(true).open(file.path(folder))?;
        Ok(Self { writer: BufWriter::new(opened), length: 0, checksum: Hasher::new() })
    }

    fn keeping(path: &Path, file: File, length: u64, checksum: Hasher) -> io::Result<Self> {
        let mut opened = OpenOptions::new().write(true).create(true).truncate(false).open(path)?;
        if opened.metadata()?.len() > 0 {
            opened.set_len(length)?;
            opened.seek(SeekFrom::Start(length))?;
        }
        let writer = BufWriter::with_capacity(1 << 16, opened);
        let mut opened = Self { writer, length, checksum };
        if length == 0 {
            opened.append(&file.heading())?;
        }
        Ok(opened)
    }

    pub(super) fn append(&mut self, text: &str) -> io::Result<()> {
        self.length += text.len() as u64;
        self.checksum.update(text.as_bytes());
        self.writer.write_all(text.as_bytes())
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    pub(super) fn checksum(&self) -> u32 {
        self.checksum.clone().finalize()
    }
}

/// That of the first `length` bytes of a file, if it has so many.
fn checksum(path: &Path, length: u64) -> io::Result<Hasher> {
    let mut checksum = Hasher::new();
    if length == 0 {
        return Ok(checksum);
    }
    if fs::metadata(path)?.len() < length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    let mut head = BufReader::new(fs::File::open(path)?.take(length));
    while let bytes @ [_, ..] = head.fill_buf()? {
        checksum.update(bytes);
        let read = bytes.len();
        head.consume(read);
    }
    Ok(checksum)
}

fn numbered_copies(path: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(path.with_file_name(".")).into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(move |copy| copy.file_stem() == path.file_name())
}

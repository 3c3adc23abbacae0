//! Makes the text files of old systems fit for today's compilers.

/// Cuts a text at the end mark of DOS, and gives line feeds to one from the classic Mac OS, which ended
/// lines with a carriage return alone. Says whether that changed anything.
pub fn mend(bytes: &mut Vec<u8>) -> bool {
    let end = bytes.iter().position(|&byte| byte == 0x1a);
    bytes.truncate(end.unwrap_or(bytes.len()));
    let lines = || bytes.split(|&byte| byte == b'\n');
    let returns = |line: &[u8]| line.trim_ascii_end().iter().filter(|&&byte| byte == b'\r').count();
    // A stray return in a text of line feeds ends no line.
    let is_from_mac = lines().map(returns).sum::<usize>() >= lines().count();
    if is_from_mac {
        bytes.dedup_by(|next, byte| (*byte, *next) == (b'\r', b'\n'));
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    is_from_mac || end.is_some()
}

#[test]
fn only_texts_that_need_it_are_changed() {
    for (text, mended) in [
        ("a\rb\r", "a\nb\n"),
        ("a\rb\rc\r\n", "a\nb\nc\n"),
        ("a\r\nb\r\n\u{1a}\0", "a\r\nb\r\n"),
        ("a\r\r\nb\r\r\n", "a\r\r\nb\r\r\n"),
        ("a ! b\rc\nd\n", "a ! b\rc\nd\n"),
    ] {
        let mut bytes = text.as_bytes().to_vec();
        assert_eq!((mend(&mut bytes), &bytes[..]), (text != mended, mended.as_bytes()));
    }
}

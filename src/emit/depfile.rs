//! The rules by which make and ninja learn which files a build read.

use std::path::{Path, PathBuf};

/// One rule that makes `targets` depend on `inputs`. Each of the `imports` among those also gets an empty
/// rule, so that make does not fail once the file is deleted.
pub fn write(targets: &[&Path], inputs: &[PathBuf], imports: &[PathBuf]) -> Vec<u8> {
    let mut text = targets.iter().map(|path| escaped(path, true)).collect::<Vec<_>>().join(&b' ');
    text.push(b':');
    for input in inputs {
        text.push(b' ');
        text.extend(escaped(input, false));
    }
    text.push(b'\n');
    for import in imports {
        text.push(b'\n');
        text.extend(escaped(import, true));
        text.extend(b":\n");
    }
    text
}

/// A path as both tools read it. A character that has no escape in both becomes the wildcard `?`: make still finds
/// the file, and ninja, which does not, rebuilds every time.
fn escaped(path: &Path, is_target: bool) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes();
    let mut text = Vec::with_capacity(bytes.len());
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b' ' | b'#' | b':' => text.extend([b'\\', byte]),
            b'$' => text.extend(b"$$"),
            b'%' if is_target => text.extend(b"\\%"),
            b'\\' if cfg!(windows) => text.push(b'/'),
            b'\\' | b'=' | b';' | b'|' | b'\t' | b'\n' | b'\r' => text.push(b'?'),
            // `library(member)` names a member of an archive, and `~` a home directory.
            b')' if at + 1 == bytes.len() => text.push(b'?'),
            b'~' if at == 0 => text.push(b'?'),
            _ => text.push(byte),
        }
    }
    text
}

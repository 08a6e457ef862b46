//! The names that are safe in a command.

/// Whether each tool takes `text` as one plain word.
pub(crate) fn is_word(text: &str) -> bool {
    !text.is_empty()
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-".contains(&byte))
}

/// Whether `name` is a plain word that the kernel takes as a device.
pub(crate) fn is_device(name: &str) -> bool {
    let mistyped_address =
        name.contains('.') && name.bytes().all(|b| b == b'.' || b.is_ascii_digit());
    name.len() <= 15 && is_word(name) && !mistyped_address
}

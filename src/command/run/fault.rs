//! Why a build failed, and what another attempt could do about it.

#[derive(Debug, Clone, Default)]
pub struct Fault {
    pub message: String,
    /// Symbols that the linker missed, and that only a library can have asked for.
    pub undefined: Vec<String>,
    /// A module or a routine is missing, which a subfolder may hold.
    pub is_incomplete: bool,
    /// Some code cannot be part of a shared object.
    pub needs_executable: bool,
    /// The routine with a default that alone led to the fault.
    pub optional: Option<&'static str>,
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self { message, ..Self::default() }
    }
}

//! The two things that the mathematics asks of whatever runs it. Without a host both do nothing.

use std::sync::OnceLock;

/// The server's side of them.
pub struct Host {
    /// Unwinds if the user has cancelled the work.
    pub check_interrupts: fn(),
    /// Takes a message and a hint. The host drops repeats within a statement.
    pub warn: fn(&str, &str),
}

static HOST: OnceLock<Host> = OnceLock::new();

/// Only the first host counts.
pub fn install(host: Host) {
    HOST.get_or_init(|| host);
}

/// Long work calls this often, so that it can be cancelled.
pub fn check_interrupts() {
    if let Some(host) = HOST.get() {
        (host.check_interrupts)();
    }
}

/// For loops whose single turns are too short to be worth a check each.
pub fn check_interrupts_at(turn: usize) {
    if turn.is_multiple_of(1024) {
        check_interrupts();
    }
}

/// Tells the user of something doubtful, and goes on.
pub fn warn(message: &str, hint: &str) {
    if let Some(host) = HOST.get() {
        (host.warn)(message, hint);
    }
}

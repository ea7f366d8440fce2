//! The two things that the mathematics asks of whatever runs it. Without a host both do nothing.

use std::sync::OnceLock;

pub struct Host {
    /// Unwinds if the user has cancelled the work.
    pub check_interrupts: fn(),
    /// Takes a message and a hint. The host drops repeats within a statement.
    pub warn: fn(&str, &str),
}

static HOST: OnceLock<Host> = OnceLock::new();

pub fn install(host: Host) {
    HOST.get_or_init(|| host);
}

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

pub fn warn(message: &str, hint: &str) {
    if let Some(host) = HOST.get() {
        (host.warn)(message, hint);
    }
}

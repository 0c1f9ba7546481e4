//! A message in place of the signal that a shrinking map raises.

/// Makes a bus error write `message` and a line end to standard error, then end the process with status 1.
///
/// The system raises SIGBUS when a mapped file is cut short by another program, or when the disk cannot supply a page.
/// No call can return that as an error. The handler belongs to the whole process, so the library never installs it
/// unasked. A later call replaces the message. Systems without the signal ignore the call.
///
/// ```
/// mme::exit_on_bus_error("error: g.csr: the file shrank while it was being read");
/// ```
pub fn exit_on_bus_error(message: &str) {
    #[cfg(unix)]
    handler::install(format!("{message}\n"));
    #[cfg(not(unix))]
    let _ = message;
}

#[cfg(unix)]
mod handler {
    use std::sync::atomic::{AtomicPtr, Ordering};

    static MESSAGE: AtomicPtr<String> = AtomicPtr::new(std::ptr::null_mut());

    pub fn install(message: String) {
        // Never freed, since a handler may be reading it.
        MESSAGE.store(Box::into_raw(Box::new(message)), Ordering::Release);
        // SAFETY: the action is fully initialised, and the handler is async-signal-safe.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = report as extern "C" fn(libc::c_int) as libc::sighandler_t;
            libc::sigaction(libc::SIGBUS, &action, std::ptr::null_mut());
        }
    }

    extern "C" fn report(_signal: libc::c_int) {
        let message = MESSAGE.swap(std::ptr::null_mut(), Ordering::Acquire);
        // SAFETY: the pointer is null or leaked, and `write`, `pause` and `_exit` are async-signal-safe.
        unsafe {
            if let Some(message) = message.as_ref() {
                libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
                libc::_exit(1);
            }
            // Another thread faulted first and is ending the process.
            loop {
                libc::pause();
            }
        }
    }
}

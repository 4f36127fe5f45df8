//! Interrupting the program, as a user or a batch system does.

use std::process::{Child, Command};

/// Starts a program that [`send`] can reach.
pub fn spawn(command: &mut Command) -> Child {
    #[cfg(windows)]
    {
        use windows_sys::Win32::System::Console::AllocConsole;
        use windows_sys::Win32::System::Threading::CREATE_NEW_PROCESS_GROUP;

        // SAFETY: it has no precondition, and fails if there is a console already.
        unsafe { AllocConsole() };
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
    command.spawn().unwrap()
}

#[cfg(unix)]
pub fn send(child: &Child, signal: &str) {
    let kill = format!("kill -{signal} {}", child.id());
    let status = Command::new("sh").args(["-c", &kill]).status();
    assert!(status.unwrap().success());
}

/// Ctrl-Break stands for every signal, since Ctrl-C would go to the tests too.
#[cfg(windows)]
pub fn send(child: &Child, _: &str) {
    use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, GenerateConsoleCtrlEvent};

    // SAFETY: it takes two numbers.
    let sent = unsafe { GenerateConsoleCtrlEvent(CTRL_BREAK_EVENT, child.id()) };
    assert!(sent != 0, "{}", std::io::Error::last_os_error());
}

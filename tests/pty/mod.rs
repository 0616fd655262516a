//! A program in a pseudo-terminal, with the bytes that it writes and the screen that they make.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_stackelscope");
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    /// `None` once the terminal has been closed.
    pub master: Option<Box<dyn MasterPty + Send>>,
    pub child: Box<dyn Child + Send + Sync>,
    pub emulator: vt100::Parser,
    pub bytes: Vec<u8>,
}

impl Terminal {
    /// Runs a shell command, in which `$S` is the program.
    pub fn open(script: &str, (cols, rows): (u16, u16)) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.env_clear();
        for (name, value) in
            [("S", PROGRAM), ("TERM", "xterm-256color"), ("LANG", "C.UTF-8"), ("PATH", &std::env::var("PATH").unwrap())]
        {
            command.env(name, value);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let emulator = vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0);
        Self { master: Some(pair.master), child, emulator, bytes: Vec::new() }
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the master owns the descriptor, and outlives this borrow of it.
        unsafe { BorrowedFd::borrow_raw(self.master.as_ref().unwrap().as_raw_fd().unwrap()) }
    }

    pub fn send(&self, keys: &str) {
        assert_eq!(rustix::io::write(self.fd(), keys.as_bytes()).unwrap(), keys.len());
    }

    /// Takes in up to `most` bytes, waiting a moment for them. Returns how many came.
    pub fn read(&mut self, most: usize) -> usize {
        let mut chunk = vec![0; most];
        let ready =
            poll(&mut [PollFd::new(&self.fd(), PollFlags::IN)], Some(&Timespec { tv_sec: 0, tv_nsec: 5_000_000 }));
        let count = if ready == Ok(1) { rustix::io::read(self.fd(), &mut chunk[..]).unwrap_or(0) } else { 0 };
        self.emulator.process(&chunk[..count]);
        self.bytes.extend(&chunk[..count]);
        count
    }

    pub fn text(&self) -> String {
        self.emulator.screen().contents()
    }

    #[track_caller]
    pub fn wait_until(&mut self, mut condition: impl FnMut(&mut Self) -> bool) {
        let began = Instant::now();
        while !condition(self) {
            assert!(began.elapsed() < PATIENCE, "still waiting, with this on the screen:\n{}", self.text());
            if self.master.is_some() {
                self.read(1 << 16);
            } else {
                std::thread::yield_now();
            }
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, words: &str) {
        self.wait_until(|terminal| terminal.text().contains(words));
    }

    /// Waits for the exit status, and takes in whatever was written before it.
    #[track_caller]
    pub fn wait_for_exit(&mut self) -> u32 {
        self.wait_until(|terminal| terminal.child.try_wait().unwrap().is_some());
        while self.master.is_some() && self.read(1 << 16) > 0 {}
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}

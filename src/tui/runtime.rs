//! The event loop. It blocks on one channel, and draws only when something has changed and the link has room.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::app::{App, Effect, Notice};
use super::canvas::Canvas;
use super::keys::Key;
use super::pacer::Pacer;
use super::save::{SaveRequest, Saved};
use super::terminal::{self, SAVING, Screen};
use super::workers::Workers;
use super::{paint, view};
use crate::error::{Error, Result};
use crate::study::Study;

/// How often a study under way is drawn again.
const STUDY_TICK: Duration = Duration::from_millis(100);
/// A repeat of the last key that has waited this long is the backlog of a held key.
const STALE: Duration = Duration::from_millis(150);

pub struct Link {
    pub mouse: bool,
    pub low_bandwidth: bool,
}

pub enum Event {
    Input(Input, Instant),
    /// The solver's slot has an answer.
    Answered,
    /// The reference solve has ended, perhaps in failure.
    Solved(Option<String>),
    Studied(Arc<dyn Study>, Option<String>),
    Saved(Saved),
    Continued,
    /// By this signal.
    Terminated(i32),
    Broken(io::Error),
}

/// Lets the tests of a debug build see what a panic on a given thread does to the terminal.
pub fn provoke_panic(thread: &str) {
    if cfg!(debug_assertions) && std::env::var_os("STACKELSCOPE_PANIC_IN").is_some_and(|wanted| wanted == thread) {
        panic!("a panic was asked for");
    }
}

pub fn explore(app: App, link: Link) -> Result<()> {
    let (sender, events) = channel();
    terminal::keep_panic_messages();
    let ended = catch_unwind(AssertUnwindSafe(|| {
        terminal::watch(&sender)?;
        let screen = Screen::enter(link.mouse)?;
        read_input(sender.clone());
        let mut runtime = Runtime {
            workers: Workers::start(&sender),
            size: crossterm::terminal::size()?,
            pacer: Pacer::new(link.low_bandwidth, Instant::now()),
            app,
            link,
            screen,
            sender,
            drawn: None,
            need: Need::Now,
            awaited: None,
            last_key: None,
            saving: None,
            killed_by: None,
        };
        let ended = runtime.run(&events);
        runtime.saving.take().map(JoinHandle::join);
        let killed_by = runtime.killed_by;
        drop(runtime);
        killed_by.map_or(ended, |signal| terminal::die_of(signal))
    }));
    ended.unwrap_or_else(|_| Err(panicked())).map_err(|error| Error::io("the explorer stopped", error))
}

fn panicked() -> io::Error {
    io::Error::other(format!("internal error: {}", terminal::last_panic()))
}

fn read_input(sender: Sender<Event>) {
    std::thread::spawn(move || {
        let failure = catch_unwind(AssertUnwindSafe(|| {
            loop {
                match crossterm::event::read() {
                    Ok(input) => drop(sender.send(Event::Input(input, Instant::now()))),
                    Err(error) => return error,
                }
                provoke_panic("input");
            }
        }));
        let _ = sender.send(Event::Broken(failure.unwrap_or_else(|_| panicked())));
    });
}

/// How soon the screen should be drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    No,
    WhenTheLinkAllows,
    /// It answers a key.
    Now,
}

struct Runtime {
    app: App,
    link: Link,
    screen: Screen,
    workers: Workers,
    sender: Sender<Event>,
    size: (u16, u16),
    /// What the terminal shows, if that is known.
    drawn: Option<Canvas>,
    need: Need,
    pacer: Pacer,
    /// The last seek whose answer has been drawn.
    awaited: Option<u64>,
    last_key: Option<Key>,
    saving: Option<JoinHandle<()>>,
    killed_by: Option<i32>,
}

impl Runtime {
    fn run(&mut self, events: &Receiver<Event>) -> io::Result<()> {
        loop {
            self.workers.follow(self.app.wish(), self.app.study());
            if self.need == Need::Now || (self.need != Need::No && Instant::now() >= self.pacer.next_frame) {
                self.draw()?;
            }
            let studying = self.app.study().is_some_and(|study| study.progress().is_under_way());
            let first = match self.need {
                Need::No if !studying => events.recv().ok(),
                Need::No => events.recv_timeout(STUDY_TICK).ok(),
                _ => events.recv_timeout(self.pacer.next_frame.saturating_duration_since(Instant::now())).ok(),
            };
            if studying {
                self.need = self.need.max(Need::WhenTheLinkAllows);
            }
            // Everything that is waiting goes into one frame.
            for event in first.into_iter().chain(events.try_iter().take(4096)) {
                if !self.handle(event)? {
                    return Ok(());
                }
            }
        }
    }

    /// The states that pass between one frame and the next are never drawn.
    fn draw(&mut self) -> io::Result<()> {
        provoke_panic("screen");
        let canvas = view::draw(&self.app, self.size);
        let bytes = paint::changes(self.drawn.as_ref().map(|drawn| &drawn.buffer), &canvas.buffer);
        let began = Instant::now();
        if !bytes.is_empty() {
            self.screen.write(&bytes)?;
        }
        self.pacer.sent(bytes.len(), began, Instant::now());
        (self.drawn, self.need) = (Some(canvas), Need::No);
        Ok(())
    }

    /// Says whether to go on.
    fn handle(&mut self, event: Event) -> io::Result<bool> {
        let mut need = Need::Now;
        match event {
            Event::Input(input, when) => self.take_input(input, when),
            Event::Answered => {
                let Some(answer) = self.workers.answer() else { return Ok(true) };
                // The first whole answer to a seek is the second half of the answer to a key.
                let seek =
                    answer.as_ref().ok().filter(|snapshot| !snapshot.is_replaying()).map(|snapshot| snapshot.serial);
                if answer.is_ok()
                    && (seek.is_none() || std::mem::replace(&mut self.awaited, seek) == seek)
                    && !self.app.clock.paused
                {
                    need = Need::WhenTheLinkAllows;
                }
                self.app.receive(answer);
            }
            Event::Solved(None) => {
                self.workers.ask_again();
                need = Need::No;
            }
            Event::Solved(Some(failure)) => self.app.notice = Some(Notice::Problem(failure)),
            Event::Studied(study, failure) => {
                failure.into_iter().for_each(|failure| self.app.study_failed(&study, failure))
            }
            Event::Saved(saved) => self.app.saved(saved),
            Event::Continued => {
                self.screen.take_over()?;
                self.repaint()?;
            }
            Event::Terminated(signal) => {
                self.killed_by = Some(signal);
                return Ok(false);
            }
            Event::Broken(error) => return Err(error),
        }
        self.need = self.need.max(need);
        for effect in std::mem::take(&mut self.app.effects) {
            match effect {
                Effect::Save(request) => self.save(*request),
                Effect::Repaint => self.repaint()?,
                Effect::Suspend => {
                    self.screen.suspend()?;
                    self.repaint()?;
                }
                Effect::Quit => return Ok(false),
            }
        }
        Ok(true)
    }

    fn repaint(&mut self) -> io::Result<()> {
        (self.drawn, self.size) = (None, crossterm::terminal::size()?);
        Ok(())
    }

    fn take_input(&mut self, input: Input, when: Instant) {
        match input {
            Input::Key(event) if event.kind != KeyEventKind::Release => {
                let key = Key::of(event);
                let repeated = std::mem::replace(&mut self.last_key, key) == key;
                if let Some(key) = key.filter(|_| !(repeated && self.app.overlay.is_none() && when.elapsed() > STALE)) {
                    self.app.press(key);
                }
            }
            Input::Paste(text) => self.app.paste(&text),
            Input::Mouse(event) if self.link.mouse => self.take_mouse(event),
            Input::Resize(columns, rows) => (self.drawn, self.size) = (None, (columns, rows)),
            _ => {}
        }
    }

    fn take_mouse(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let spots = self.drawn.iter().flat_map(|drawn| &drawn.hotspots);
        let under = spots.rev().find(|(area, _)| area.contains(Position::new(column, row))).map(|&(_, action)| action);
        let (across, down) = match kind {
            MouseEventKind::Down(MouseButton::Left) => {
                return under.into_iter().for_each(|action| self.app.click(action));
            }
            MouseEventKind::ScrollUp => (0, -1),
            MouseEventKind::ScrollDown => (0, 1),
            MouseEventKind::ScrollLeft => (-1, 0),
            MouseEventKind::ScrollRight => (1, 0),
            _ => return,
        };
        self.app.scroll(under, across, down);
    }

    /// Saving may replay a run, so it has a thread of its own.
    fn save(&mut self, request: SaveRequest) {
        let (frame, sender, earlier) =
            (view::draw(&self.app, self.size).buffer, self.sender.clone(), self.saving.take());
        self.app.inform("Saving…");
        self.saving = Some(std::thread::spawn(move || {
            earlier.map(JoinHandle::join);
            SAVING.store(true, Ordering::Relaxed);
            let saved = catch_unwind(AssertUnwindSafe(|| request.carry_out(&frame)));
            SAVING.store(false, Ordering::Relaxed);
            let _ = sender.send(saved.map_or_else(|_| Event::Broken(panicked()), Event::Saved));
        }));
    }
}

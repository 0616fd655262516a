//! An allocator that counts what the measuring thread takes.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Use {
    pub allocations: usize,
    pub peak_bytes: isize,
}

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static USE: Cell<Use> = const { Cell::new(Use { allocations: 0, peak_bytes: 0 }) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn note(change: isize) {
    HELD.set(HELD.get() + change);
    let Use { allocations, peak_bytes } = USE.get();
    USE.set(Use { allocations: allocations + usize::from(change > 0), peak_bytes: peak_bytes.max(HELD.get()) });
}

// SAFETY: each call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(layout.size() as isize);
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Use) {
    HELD.set(0);
    USE.set(Use { allocations: 0, peak_bytes: 0 });
    (work(), USE.get())
}

//! An allocator that turns a failed allocation into exit 4, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

const AS_TEXT: &str = "error[limit]: the system has no more memory to give
  help: free some memory or raise `ulimit -v`, or try a smaller instance of the model with `-D`\n";
const AS_JSON: &str = concat!(
    r#"{"version":1,"severity":"error","code":"limit","message":"the system has no more memory to give","#,
    r#""labels":[],"notes":[],"help":"free some memory or raise `ulimit -v`","fix":null}"#,
    "\n",
);

/// A block of this many bytes is worth huge pages.
const LARGE: usize = 4 << 20;

static JSON: AtomicBool = AtomicBool::new(false);

/// The system's allocator, except that it ends the process with advice when memory runs out.
pub struct Allocator;

/// Says whether the last words are to be JSON, and tunes the system's allocator. Call it before any thread starts.
pub fn prepare(json: bool) {
    JSON.store(json, Ordering::Relaxed);
    // By default glibc gives the working thread an arena of its own, which reserves address space that `ulimit -v`
    // counts, and grows by one system call a page.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `mallopt` has no preconditions while there is only one thread.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory();
    }
    if size >= LARGE {
        prefer_huge_pages(block, size);
    }
    block
}

/// The engines read their large tables at random, and with small pages much of that time goes to finding the page.
#[cold]
#[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
fn prefer_huge_pages(block: *mut u8, size: usize) {
    // Advice for whole pages keeps the block one mapping, which `realloc` can move without copying it.
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no contents, and is refused if the range is not mapped.
    unsafe {
        let into_page = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(block.wrapping_sub(into_page).cast(), size + into_page, libc::MADV_HUGEPAGE);
    }
}

/// It must not allocate, which is why the messages are constants.
#[cold]
fn out_of_memory() -> ! {
    io::stderr().write_all(if JSON.load(Ordering::Relaxed) { AS_JSON } else { AS_TEXT }.as_bytes()).ok();
    // SAFETY: `_exit` has no preconditions. Unlike `exit`, it runs no handlers that might allocate.
    unsafe { libc::_exit(4) }
}

// SAFETY: every call goes to `System` with the caller's own arguments, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

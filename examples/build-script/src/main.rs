//! Asks the supervisor before each command to an airlock.

mod airlock {
    include!(concat!(env!("OUT_DIR"), "/airlock.rs"));
}

use airlock::{Event, Supervisor};

fn main() {
    let mut supervisor = Supervisor::new();
    let (vent, settled) = (Event::ChamberVent, Event::ChamberSettled);
    for event in [Event::InnerOpen, vent, Event::InnerClose, vent, settled, Event::OuterOpen] {
        let verdict = if supervisor.step(event) { "ok" } else { "refused" };
        println!("{}: {verdict}", event.name());
    }
}
